# The driver's ConfigMap. It reads properties as Spark writes them: one to a line, each key once.
package shuffleguard_job

text := input.request.object.data["spark.properties"]

conf[key] := value if {
	some line in split(text, "\n")
	at := indexof(line, "=")
	at > 0
	key := substring(line, 0, at)
	value := replace(trim_space(substring(line, at + 1, -1)), `\:`, ":")
}

on(key) if lower(conf[key]) == "true"

off(key) if lower(conf[key]) == "false"

prefix(role) := concat("", ["spark.kubernetes.", role, ".volumes.persistentVolumeClaim."])

volumes[role][name][option] := value if {
	some role in ["driver", "executor"]
	start := prefix(role)
	some key, value in conf
	startswith(key, start)
	[name, _, option] := split(trim_prefix(key, start), ".")
}

created(volume) if {
	volume.storageClass
	volume.sizeLimit
}

on_demand[name] := volume if {
	some name, volume in volumes.executor
	contains(volume.claimName, "OnDemand")
	created(volume)
}

block contains name if {
	some name, volume in on_demand
	data.cluster.classes[volume.storageClass] == "block"
}

own := "spark.kubernetes.driver.ownPersistentVolumeClaim"

reuse := "spark.kubernetes.driver.reusePersistentVolumeClaim"

plugin := "spark.shuffle.sort.io.plugin.class"

recovery := "org.apache.spark.shuffle.KubernetesLocalDiskShuffleDataIO"

modern if semver.compare(split(conf["spark.kubernetes.container.image"], ":")[1], "3.4.0") >= 0

injects if not off("spark.shuffleguard.inject")

remote if regex.match(`(?i)celeborn|uniffle|rssshuffle`, conf["spark.shuffle.manager"])

reuses if {
	modern
	not off(own)
	not off(reuse)
}

dynamic if on("spark.dynamicAllocation.enabled")

peak := to_number(conf["spark.dynamicAllocation.maxExecutors"]) if dynamic

peak := to_number(object.get(conf, "spark.executor.instances", 2)) if not dynamic

repairable if {
	injects
	reuses
	not remote
	count(block) > 0
}

wanted[key] := "true" if some key in [own, reuse]

plugin_is_safe if {
	semver.compare(split(conf["spark.kubernetes.container.image"], ":")[1], "3.5.0") >= 0
	not on("spark.decommission.enabled")
	not conf["spark.shuffle.manager"]
}

reuse_settings[key] := value if {
	repairable
	some key, value in wanted
	not conf[key]
}

sizes[concat("", [prefix("executor"), name, ".options.sizeLimit"])] := sprintf("%dGi", [(units.parse(volume.sizeLimit) / 1073741824) + 1]) if {
	injects
	reuses
	some name, volume in on_demand
	some theirs in volumes.driver
	theirs.storageClass == volume.storageClass
	theirs.sizeLimit == volume.sizeLimit
}

recovers if conf[plugin] == recovery

note.storage := concat(",", [concat("=", [name, object.get(data.cluster.classes, volume.storageClass, "unknown")]) | some name, volume in on_demand]) if count(on_demand) > 0

note["max-executors"] := format_int(peak, 10) if count(on_demand) > 0

note.recovery := "true" if {
	recovers
	count(on_demand) > 0
}

note["recovery-path"] := "true" if {
	injects
	recovers
	plugin_is_safe
	count(on_demand) > 0
}

note.ebs := concat(",", block) if {
	count(block) > 0
} else := "-" if count(on_demand) > 0

note.inject := "false" if not injects

notes[key] := value if {
	some name, value in note
	key := concat("", ["spark.kubernetes.executor.annotation.shuffleguard.io/", name])
	not conf[key] == value
}

changes := [id | some [id, settings] in [["distinct-claim-size", sizes], ["pvc-reuse", reuse_settings], ["executor-notes", notes]]; count(settings) > 0]

kept := text if count(sizes) == 0

else := concat("\n", [line | some line in split(text, "\n"); not sizes[split(line, "=")[0]]])

operations := [{"op": "add", "path": "/data/spark.properties", "value": concat("", array.concat([kept], [
concat("", [key, "=", value, "\n"]) | some key, value in object.union_n([reuse_settings, sizes, notes])]))}]

modest if {
	peak * count(block) <= 100
	data.cluster.blockClaims < data.cluster.busyClusterVolumes
}

deny contains "[dra-block-storage-at-scale] too many block volumes. Fix: lower maxExecutors." if {
	dynamic
	count(block) > 0
	not modest
}

deny contains "[reuse-needs-spark-3-4] reuse is unsafe here. Fix: upgrade." if {
	on(own)
	on(reuse)
	count(on_demand) > 0
	not modern
}

deny contains "[shared-single-attach-claim] several pods would mount one claim. Fix: use OnDemand." if {
	some volume in volumes.executor
	data.cluster.claims[input.request.namespace][volume.claimName].attachesOnce
	not peak == 1
}

deny contains "[incomplete-on-demand-claim] no claim is created. Fix: set class and size." if {
	volume := volumes[_][_]
	contains(volume.claimName, "OnDemand")
	not created(volume)
}

deny contains "[fixed-claim-name] one claim for every executor. Fix: use OnDemand." if {
	some volume in volumes.executor
	created(volume)
	not regex.match(`OnDemand|SPARK_EXECUTOR_ID`, volume.claimName)
	not peak == 1
}

deny contains "[storage-class-missing] no such class. Fix: name another." if {
	volume := volumes[_][_]
	created(volume)
	not data.cluster.classes[volume.storageClass]
}

keeps_shuffle if on("spark.dynamicAllocation.shuffleTracking.enabled")

keeps_shuffle if remote

keeps_shuffle if {
	modern
	not conf["spark.dynamicAllocation.shuffleTracking.enabled"]
}

keeps_shuffle if {
	on("spark.decommission.enabled")
	modern
	not off("spark.storage.decommission.shuffleBlocks.enabled")
}

deny contains "[dra-without-shuffle-tracking] the driver would stop. Fix: turn tracking on." if {
	dynamic
	not keeps_shuffle
}

warn contains "[dra-block-storage] volumes come and go. Fix: prefer a fixed size." if {
	dynamic
	count(block) > 0
	modest
}

warn contains "[reuse-incomplete] shuffle data would not be recovered. Fix: complete reuse." if {
	count(block) > 0
	not remote
	not complete
}

complete if {
	reuses
	not recovers
}

complete if {
	repairable
	plugin_is_safe
	recovers
}

warn contains "[oversized-node] may run above 16xlarge. Fix: select smaller nodes." if {
	count(block) > 0
	not injects
}

default peak_volumes := 2147483647

peak_volumes := peak * count(block)

warn contains "[wait-stalls] executors may never come. Fix: do not wait." if {
	dynamic
	reuses
	on("spark.kubernetes.driver.waitToReusePersistentVolumeClaim")
	count(on_demand) > 0
}

warn contains "[volume-ownership] the executor cannot write. Fix: set fsGroup." if {
	count(block) > 0
	not injects
}

warn contains "[decommission-incomplete] no block would move. Fix: set the switch." if {
	on("spark.decommission.enabled")
	not on("spark.storage.decommission.enabled")
}

vcpus := 64 if injects

else := 896

warn contains "[attach-limit] a node holds more volumes than it attaches. Fix: raise the cores." if {
	peak_volumes > 26
	floor((vcpus - 0.001) / to_number(object.get(conf, "spark.executor.cores", 1))) * count(block) > 26
}

warn contains "[unbounded-node-disk] shuffle data can fill the node's disk. Fix: request ephemeral storage." if {
	peak >= 20
	not volumes.executor
	not remote
	not conf["spark.shuffleguard.nodeDisk.request"]
}
