package io.shuffleguard.advice.report;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.shuffleguard.advice.Advice;
import io.shuffleguard.advice.Allocation;
import io.shuffleguard.advice.DiskUse;
import io.shuffleguard.advice.Figures;
import io.shuffleguard.advice.JobAdvice;
import io.shuffleguard.advice.LossCost;
import io.shuffleguard.advice.Recommendation;
import io.shuffleguard.advice.RunSummary;
import io.shuffleguard.advice.Throughput;
import io.shuffleguard.advice.run.Caveat;
import io.shuffleguard.audit.report.JsonOutput;
import io.shuffleguard.judge.Finding;
import io.shuffleguard.judge.Verdict;
import java.io.IOException;
import java.io.PrintWriter;
import java.time.Instant;
import java.util.Locale;
import java.util.Set;

/** The stable, machine-readable form. Fields may be added, and none is ever removed. */
final class JsonAdvice {
  private JsonAdvice() {}

  static void write(Advice advice, PrintWriter out) throws IOException {
    ObjectNode root = JsonOutput.JSON.createObjectNode();
    ArrayNode jobs = root.putArray("jobs");
    advice.jobs().forEach(job -> job(job, jobs.addObject()));
    JsonOutput.putErrors(root, advice.errors());
    advice.skipped().forEach(root.putArray("skipped")::add);
    JsonOutput.write(root, out);
  }

  private static void job(JobAdvice job, ObjectNode node) {
    Figures figures = job.largest().figures();
    node.put("name", job.name());
    run(job.largest().run(), job.largest().caveats(), node);
    verdict(job.largest().verdict(), node);
    disk(job, node.putObject("disk"));
    Throughput throughput = figures.throughput();
    node.putObject("throughput")
        .put("executor", throughput.executor())
        .put("writtenBytesPerSecond", throughput.written())
        .put("writtenAndReadBytesPerSecond", throughput.writtenAndRead())
        .put("volumeType", throughput.volume().type())
        .put("volumeBytesPerSecond", throughput.volume().bytesPerSecond())
        .put("outcome", throughput.outcome().name().toLowerCase(Locale.ROOT).replace('_', '-'));
    loss(figures.loss(), node.putObject("loss"));
    Allocation allocation = figures.allocation();
    node.putObject("allocation")
        .put("dynamic", allocation.isDynamic())
        .put("executors", allocation.executors())
        .put("peakExecutors", allocation.peakExecutors())
        .put("hadVolumes", allocation.hadVolumes())
        .put("volumes", allocation.volumes())
        .put("volumesWithoutReuse", allocation.volumesWithoutReuse())
        .put("idleWithShuffleMillis", allocation.idleWithShuffleMillis());
    recommendation(job, node.putObject("recommendation"));
    JobAdvice.Gain gain = job.gain();
    node.putObject("gainDollars")
        .put("total", gain.total())
        .put("unusedVolumes", gain.unusedVolumes())
        .put("repeatedTasks", gain.repeatedTasks())
        .put("idleExecutors", gain.idleExecutors());
    node.putPOJO("executors", figures.disk().executors());
    ArrayNode runs = node.putArray("runs");
    job.runs()
        .forEach(
            run ->
                run(run, run.caveats(), runs.addObject())
                    .put("estimatedPeakBytes", run.estimatedPeakBytes())
                    .put("upperBoundBytes", run.upperBoundBytes()));
  }

  private static ObjectNode run(RunSummary run, Set<Caveat> caveats, ObjectNode node) {
    return node.put("log", run.log())
        .put("appId", run.appId())
        .put("sparkVersion", run.sparkVersion())
        .put("start", Instant.ofEpochMilli(run.start()).toString())
        .put("millis", run.millis())
        .put("shuffleBytesWritten", run.bytes().written())
        .put("shuffleBytesRead", run.bytes().read())
        .put("diskBytesSpilled", run.bytes().spilled())
        .putPOJO("caveats", caveats.stream().map(Caveat::id).toList());
  }

  private static void verdict(Verdict verdict, ObjectNode node) {
    ArrayNode findings = node.put("verdict", verdict.outcome()).putArray("findings");
    verdict.findings().forEach(finding -> finding(finding, findings.addObject()));
    node.putPOJO("injections", verdict.injections());
  }

  private static void finding(Finding finding, ObjectNode node) {
    node.put("rule", finding.rule())
        .put("severity", finding.severity().toString())
        .put("message", finding.message())
        .put("fix", finding.fix());
  }

  private static void disk(JobAdvice job, ObjectNode node) {
    Figures figures = job.largest().figures();
    DiskUse disk = figures.disk();
    node.put("estimatedPeakBytes", disk.estimatedPeakBytes())
        .put("upperBoundBytes", disk.upperBoundBytes())
        .put("headroomPercent", disk.headroomPercent())
        .put("boundWithHeadroomBytes", disk.withHeadroom(disk.upperBoundBytes()))
        .put("recommendedBytes", disk.recommendedBytes())
        .put("volumeBytes", figures.dirs().claimBytes())
        .put("unusedBytes", job.unusedBytes(job.largest().run()))
        .put("unusedDollars", job.unusedDollars(job.largest().run()))
        .putPOJO("set", figures.resizedClaims());
  }

  private static void loss(LossCost loss, ObjectNode node) {
    node.put("peakTaskMillis", loss.peakTaskMillis())
        .put("peakDelayMillis", loss.peakDelayMillis());
    ArrayNode reattach = node.putArray("reattach");
    LossCost.REATTACH_TIMES.forEach(
        time ->
            reattach
                .addObject()
                .put("seconds", time.toSeconds())
                .put("payingShare", loss.shareSlowerThan(time)));
    node.putPOJO("losses", loss.losses());
  }

  private static void recommendation(JobAdvice job, ObjectNode node) {
    Recommendation recommendation = job.recommendation();
    node.put("storage", recommendation.plan().map(plan -> plan.choice().id()).orElse(null));
    if (!job.largest().run().caveats().contains(Caveat.NO_TASKS)) {
      node.putPOJO("reasons", RecommendationSection.reasons(job));
    }
    recommendation
        .plan()
        .ifPresent(
            plan -> {
              node.putPOJO("set", plan.set())
                  .putPOJO("remove", plan.remove())
                  .put("needsRecoveryPolicy", plan.needsRecoveryPolicy());
              verdict(plan.verdict(), node);
            });
    ArrayNode refused = node.putArray("refused");
    recommendation
        .refused()
        .forEach(
            each ->
                finding(each.finding(), refused.addObject().put("storage", each.choice().id())));
  }
}
