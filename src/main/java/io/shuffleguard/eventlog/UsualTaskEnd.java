package io.shuffleguard.eventlog;

import io.shuffleguard.eventlog.Key.Place;
import java.util.Optional;

/**
 * Reads the end of a successful task, laid out exactly as Spark does it. Such lines are most of any
 * large log, and this reads them several times as fast as a JSON parser can. Every other line goes
 * to {@link TaskEndParser}, which must give the same event for these too.
 */
final class UsualTaskEnd {
  private static final String SUCCESS =
      ",\"Task End Reason\":{\"Reason\":\"Success\"},\"Task Info\":{\"Task ID\":";
  private static final int ABSENT = -1;

  /**
   * In the order in which they are read. One loop reads them all, because the JIT would otherwise
   * compile a copy of the search for each, and that takes as long as reading a gigabyte.
   */
  private enum Field {
    STAGE(Place.NEXT, "{\"Event\":\"SparkListenerTaskEnd\",\"Stage ID\":"),
    ATTEMPT(Place.NEXT, ",\"Stage Attempt ID\":"),
    MAP_TASK(Place.NEXT_OR_NOWHERE, ",\"Task Type\":\"ShuffleMapTask\"" + SUCCESS),
    RESULT_TASK(Place.NEXT_OR_NOWHERE, ",\"Task Type\":\"ResultTask\"" + SUCCESS),
    INDEX(Place.NEXT, ",\"Index\":"),
    TASK_ATTEMPT(Place.NEXT, ",\"Attempt\":"),
    PARTITION(Place.NEXT_OR_NOWHERE, ",\"Partition ID\":"),
    LAUNCHED(Place.NEXT, ",\"Launch Time\":"),
    EXECUTOR(Place.NEXT, ",\"Executor ID\":\""),
    FINISHED(Place.AHEAD, "\"Finish Time\":"),
    // The metrics end the line, behind a long list of accumulators.
    WRITTEN(Place.LAST_IN_LINE, "\"Shuffle Bytes Written\":"),
    REMOTE(Place.BEHIND, "\"Remote Bytes Read\":"),
    FETCHED_TO_DISK(Place.NEXT, ",\"Remote Bytes Read To Disk\":"),
    LOCAL(Place.NEXT, ",\"Local Bytes Read\":"),
    SPILLED(Place.BEHIND, "\"Disk Bytes Spilled\":");

    @SuppressWarnings("ImmutableEnumChecker")
    private final Key key;

    Field(Place place, String text) {
      key = new Key(place, text);
    }
  }

  private static final Field[] FIELDS = Field.values();

  private final long[] numbers = new long[FIELDS.length];
  private String executor = "";

  Optional<Event> read(byte[] line, int start, int end) {
    return take(new Scan(line, start, end)) && isClosed(line, end) ? event() : Optional.empty();
  }

  private boolean take(Scan scan) {
    for (int i = 0; i < FIELDS.length && !scan.hasFailed(); i++) {
      if (!scan.passes(FIELDS[i].key)) {
        numbers[i] = ABSENT;
      } else if (FIELDS[i] == Field.EXECUTOR) {
        executor = scan.text();
      } else {
        numbers[i] = scan.number();
      }
    }
    return !scan.hasFailed();
  }

  private Optional<Event> event() {
    long stage = get(Field.STAGE);
    long attempt = get(Field.ATTEMPT);
    long index = get(Field.INDEX);
    long partition = get(Field.PARTITION);
    boolean isMapTask = get(Field.MAP_TASK) != ABSENT;
    boolean isResultTask = get(Field.RESULT_TASK) != ABSENT;
    if (isMapTask == isResultTask
        || Math.max(Math.max(stage, attempt), Math.max(index, partition)) > Integer.MAX_VALUE) {
      return Optional.empty();
    }
    long launched = get(Field.LAUNCHED);
    long finished = Math.max(launched, get(Field.FINISHED));
    return Optional.of(
        new Event.TaskEnd(
            (int) stage,
            (int) attempt,
            isMapTask,
            Event.Outcome.SUCCESS,
            "",
            new Event.Task(executor, (int) index, (int) partition, launched, finished),
            new Event.Bytes(
                get(Field.WRITTEN),
                get(Field.REMOTE) + get(Field.LOCAL),
                get(Field.SPILLED),
                get(Field.FETCHED_TO_DISK))));
  }

  @SuppressWarnings("EnumOrdinal")
  private long get(Field field) {
    return numbers[field.ordinal()];
  }

  /**
   * A whole line ends with the list of updated blocks, and then closes the metrics and the event.
   */
  private static boolean isClosed(byte[] line, int end) {
    int last = line[end - 1] == '\r' ? end - 2 : end - 1;
    return line[last - 2] == ']' && line[last - 1] == '}' && line[last] == '}';
  }
}
