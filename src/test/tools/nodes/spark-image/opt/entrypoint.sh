#!/bin/sh
# Does what the entrypoint of Apache's image does, with JVMs that start quickly.
set -euf
IFS='
'
export JDK_JAVA_OPTIONS='-XX:TieredStopAtLevel=1 -XX:+UseSerialGC'

if [ "$1" = driver ]; then
  shift
  # Spark's launcher prints the driver's command, with a NUL after each word.
  exec $(java -cp "$SPARK_HOME/jars/*" org.apache.spark.launcher.Main org.apache.spark.deploy.SparkSubmit \
    --deploy-mode client --conf "spark.driver.bindAddress=$SPARK_DRIVER_BIND_ADDRESS" "$@" | tr '\0' '\n')
fi

exec java $(env | sed -n 's/^SPARK_JAVA_OPT_//p' | sort -n | cut -d= -f2-) "-Xmx$SPARK_EXECUTOR_MEMORY" \
  -cp "${SPARK_CONF_DIR:-$SPARK_HOME/conf}:${SPARK_CLASSPATH:+$SPARK_CLASSPATH:}$SPARK_HOME/jars/*" \
  org.apache.spark.scheduler.cluster.k8s.KubernetesExecutorBackend \
  --app-id "$SPARK_APPLICATION_ID" \
  --cores "$SPARK_EXECUTOR_CORES" \
  --driver-url "$SPARK_DRIVER_URL" \
  --executor-id "$SPARK_EXECUTOR_ID" \
  --hostname "$SPARK_EXECUTOR_POD_IP" \
  --podName "$SPARK_EXECUTOR_POD_NAME" \
  --resourceProfileId "$SPARK_RESOURCE_PROFILE_ID"
