package io.shuffleguard.policy;

/** Who makes the nodes, and so which label tells their size. */
public enum NodeProvisioner {
  KARPENTER("karpenter", "karpenter.k8s.aws/instance-size"),
  AUTO_MODE("autoMode", "eks.amazonaws.com/instance-size"),
  NODE_GROUPS("nodeGroups", "node.kubernetes.io/instance-type");

  private final String id;
  private final String label;

  NodeProvisioner(String id, String label) {
    this.id = id;
    this.label = label;
  }

  public String label() {
    return label;
  }

  @Override
  public String toString() {
    return id;
  }
}
