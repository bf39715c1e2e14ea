package io.shuffleguard.storage;

/**
 * The parts of a PersistentVolume that rules read.
 *
 * @param provisioner its CSI driver, or the provisioner that its built-in type stands for
 */
public record PersistentVolume(String provisioner, Zones zones) {}
