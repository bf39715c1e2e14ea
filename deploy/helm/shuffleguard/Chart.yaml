apiVersion: v2
name: shuffleguard
description: An admission webhook that enforces shuffle-storage policy for Apache Spark.
type: application
version: 0.4.0
appVersion: 0.4.0
kubeVersion: ">=1.30.0-0"
