package io.shuffleguard.audit.files;

import io.shuffleguard.audit.Result;
import io.shuffleguard.read.file.Found;
import io.shuffleguard.spark.Workload;

/** A workload of a file, as it was found and as it was judged. */
public record Judged(Found found, Workload workload, Result result) {}
