package io.shuffleguard.storage;

/**
 * The parts of a Karpenter NodePool that are read.
 *
 * @param sizeLabel the label by which its nodes show their size; empty if that is not known
 * @param consolidates it replaces nodes that are in use, which is Karpenter's default
 */
public record NodePool(String name, String sizeLabel, boolean consolidates) {
  public static final String LABEL = "karpenter.sh/nodepool";
}
