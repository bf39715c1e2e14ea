package io.shuffleguard.audit.report;

import io.shuffleguard.audit.Audit;
import io.shuffleguard.audit.Budget;
import io.shuffleguard.audit.Leaks;
import io.shuffleguard.storage.Claim;
import java.util.List;

/**
 * The part of the HTML report about the cluster's volumes: the budget, oversized nodes and leaks.
 */
final class HtmlVolumes {
  private final Html html;

  HtmlVolumes(Html html) {
    this.html = html;
  }

  void write(Audit audit) {
    if (audit.budget != null) {
      budget(audit.budget);
    }
    list("oversized", "Executors on oversized nodes", audit.oversizedExecutors);
    list("pools", "Karpenter NodePools", audit.nodePools);
    if (audit.leaks != null) {
      leaks(audit.leaks);
    }
  }

  private void list(String id, String title, List<String> items) {
    if (!items.isEmpty()) {
      html.add("<section id=\"{}\"><h2>{}</h2><ul class=\"scroll\">", id, title);
      items.forEach(item -> html.add("<li>{}", item));
      html.add("</ul></section>");
    }
  }

  private void budget(Budget budget) {
    html.add(
        "<section id=\"budget\"><h2>Volume budget</h2><p><b>{}</b> block claims: {}.</p>",
        budget.used(),
        budget.byPhase());
    gauge(budget, "Dynamic allocation is refused from", budget.limits().busyClusterVolumes());
    gauge(budget, "Budget for jobs with reuse", budget.limits().maxVolumesWithReuse());
    gauge(budget, "Budget for jobs without reuse", budget.limits().maxVolumes());
    html.add(
        "<p class=\"muted\"><i class=\"key Bound\"></i>Bound <i class=\"key Pending\"></i>Pending,"
            + " which grows first when EBS throttles <i class=\"key Lost\"></i>Lost</p></section>");
  }

  private void gauge(Budget budget, String label, int limit) {
    double whole = (double) Math.max(1, Math.max(limit, budget.used()));
    html.add(
        "<div class=\"gauge\"><span>{} {}</span><div class=\"meter\" role=\"img\" aria-label=\"{}"
            + " of {}\">",
        label,
        limit,
        budget.used(),
        limit);
    for (Claim.Phase phase : List.of(Claim.Phase.BOUND, Claim.Phase.PENDING, Claim.Phase.LOST)) {
      html.add(
          "<i class=\"{}\" style=\"width:{}%\"></i>",
          phase, "%.2f".formatted(100 * budget.claims().getOrDefault(phase, 0L) / whole));
    }
    html.add(
        "</div><b class=\"n {}\">{} %</b></div>",
        budget.used() >= limit ? "deny" : "", 100 * budget.used() / Math.max(1, limit));
  }

  private void leaks(Leaks leaks) {
    html.add(
        "<section id=\"leaks\"><h2>Leaked volumes</h2><p>{} volumes hold {} GiB, which costs"
            + " <b>{}</b> a month at ${} per GiB.</p><div class=\"scroll\"><table>",
        leaks.all().size(),
        Math.round(leaks.gib()),
        "$%,.2f".formatted(leaks.monthlyCost()),
        leaks.pricePerGiB());
    if (!leaks.all().isEmpty()) {
      html.add("<tr><th>Volume<th class=\"n\">GiB<th>Why, and the command that would remove it");
    }
    leaks
        .all()
        .forEach(
            leak ->
                html.add(
                    "<tr><td>{}<td class=\"n\">{}<td>{}<br><code>{}</code>",
                    leak.title(),
                    Math.round(leak.gib()),
                    leak.why(),
                    leak.command()));
    html.add("</table></div></section>");
  }
}
