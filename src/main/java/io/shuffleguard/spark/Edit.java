package io.shuffleguard.spark;

import java.util.List;

/** One change that an injection asks for. */
public sealed interface Edit {
  /** The conf key or the pod field. */
  String target();

  /** The new value, for people to read. */
  String value();

  record SetConf(String target, String value) implements Edit {}

  record SetGracePeriod(long seconds) implements Edit {
    public static final String TARGET = "terminationGracePeriodSeconds";

    @Override
    public String target() {
      return TARGET;
    }

    @Override
    public String value() {
      return Long.toString(seconds);
    }
  }

  record SetLocalDirs(List<String> dirs) implements Edit {
    public static final String TARGET = "SPARK_LOCAL_DIRS";

    @Override
    public String target() {
      return TARGET;
    }

    @Override
    public String value() {
      return String.join(",", dirs);
    }
  }

  /** Adds a requirement to the pod's required node affinity, or to its preferred one. */
  record LimitNodes(Placement.Requirement limit, boolean isRequired) implements Edit {
    public static final String REQUIRED = "nodeAffinity";
    public static final String PREFERRED = "nodeAffinity.preferred";

    @Override
    public String target() {
      return isRequired ? REQUIRED : PREFERRED;
    }

    @Override
    public String value() {
      return limit.toString();
    }
  }

  record SetFsGroup(long group) implements Edit {
    public static final String TARGET = "securityContext.fsGroup";

    @Override
    public String target() {
      return TARGET;
    }

    @Override
    public String value() {
      return Long.toString(group);
    }
  }

  /** Puts the recovery agent's jar into the driver's ConfigMap, or mounts it in a pod. */
  record AddAgent() implements Edit {
    public static final String TARGET = "recovery agent";

    @Override
    public String target() {
      return TARGET;
    }

    @Override
    public String value() {
      return Agent.JAR_PATH;
    }
  }

  record RequestNodeDisk(String value) implements Edit {
    public static final String TARGET = "resources.requests.ephemeral-storage";

    @Override
    public String target() {
      return TARGET;
    }
  }

  /** Counts an executor against its job's cap, and perhaps keeps it from being scheduled. */
  record Cap(int executors, boolean addsGate) implements Edit {
    @Override
    public String target() {
      return Hold.LABEL;
    }

    @Override
    public String value() {
      return Integer.toString(executors);
    }
  }

  record Annotate(String target, String value) implements Edit {}
}
