package io.shuffleguard.storage;

import java.util.List;

/**
 * The parts of a PersistentVolume that rules read.
 *
 * @param provisioner its CSI driver, or the provisioner that its built-in type stands for
 * @param zones empty where it is tied to none
 */
public record PersistentVolume(String provisioner, List<String> zones) {}
