# Drivers and executors.
package shuffleguard_pod

pod := input.request.object

executor if pod.metadata.labels["spark-role"] == "executor"

injects if not pod.metadata.annotations["shuffleguard.io/inject"] == "false"

index := [i | some i, c in pod.spec.containers; startswith(c.name, "spark-kubernetes-")][0]

container := pod.spec.containers[index]

claims[volume.name] := volume.persistentVolumeClaim.claimName if some volume in pod.spec.volumes

existing(name) := data.cluster.claims[input.request.namespace][claims[name]]

default notes := ""

notes := pod.metadata.annotations["shuffleguard.io/storage"]

block contains name if {
	executor
	some name, _ in claims
	is_block(name)
}

is_block(name) if {
	contains(notes, concat("=", [name, "block"]))
} else if {
	not contains(notes, name)
	startswith(name, "spark-local-dir-")
	not existing(name)
}

own_paths contains mount.mountPath if {
	some mount in container.volumeMounts
	mount.name in block
}

variable := [i | some i; container.env[i].name == "SPARK_LOCAL_DIRS"][0]

deepened(dir) := concat("", [dir, "/spark-x/executor-x"]) if {
	dir in own_paths
	not regex.match(`/spark-[^/]*/[^/]+/?$`, dir)
} else := dir

local_dirs := dirs if {
	injects
	pod.metadata.annotations["shuffleguard.io/recovery-path"] == "true"
	not decommissions
	count(block) > 0
	old := container.env[variable].value
	dirs := concat(",", [deepened(dir) | some dir in split(old, ",")])
	dirs != old
}

decommissions if contains(container.lifecycle.preStop.exec.command[_], "decom")

given_grace := pod.spec.terminationGracePeriodSeconds

replaceable if given_grace < 15

replaceable if {
	given_grace == 30
	executor
}

grace := given_grace if {
	not injects
} else := 115 if {
	replaceable
	decommissions
} else := 30 if {
	replaceable
} else := given_grace

limit := {"key": "karpenter.k8s.aws/instance-size", "operator": "NotIn", "values": [
	"18xlarge", "24xlarge", "32xlarge", "48xlarge", "56xlarge", "64xlarge", "96xlarge", "112xlarge", "224xlarge",
	"metal", "metal-24xl", "metal-32xl", "metal-48xl", "metal-96xl",
]}

affinity := object.get(pod.spec, "affinity", {})

limited if {
	injects
	count(block) > 0
	not pinned
	not affinity.nodeAffinity.requiredDuringSchedulingIgnoredDuringExecution.nodeSelectorTerms[1]
	not prefers
}

pinned if pod.spec.nodeSelector[limit.key] in limit.values

prefers if affinity[_].preferredDuringSchedulingIgnoredDuringExecution[_] != term

term := {"weight": 1, "preference": {"matchExpressions": [limit]}}

preference := {"nodeAffinity": {"preferredDuringSchedulingIgnoredDuringExecution": [term]}}

node_operations := [{"op": "add", "path": "/spec/affinity", "value": object.union(affinity, preference)} | limited; not affinity.nodeAffinity.preferredDuringSchedulingIgnoredDuringExecution]

needs_group if {
	injects
	count(block) > 0
	startswith(container.image, "apache/spark:")
	not pod.spec.securityContext.fsGroup
	count(block) == count(claims)
}

group := {"fsGroup": 185, "supplementalGroups": [185], "fsGroupChangePolicy": "OnRootMismatch"}

group_operations := [{"op": "add", "path": "/spec/securityContext", "value": object.union(object.get(pod.spec, "securityContext", {}), group)} | needs_group]

changes := array.concat(
	array.concat(array.concat(["recovery-path" | local_dirs], ["volume-group" | needs_group]), ["grace-period" | grace != given_grace]),
	["node-size" | count(node_operations) > 0],
)

operations := array.concat(
	array.concat(
		[{"op": "add", "path": sprintf("/spec/containers/%d/env/%d/value", [index, variable]), "value": local_dirs} | local_dirs],
		[{"op": "add", "path": "/spec/terminationGracePeriodSeconds", "value": grace} | grace != given_grace],
	),
	array.concat(node_operations, group_operations),
)

shares contains "[shared-single-attach-claim] several pods would mount one claim. Fix: use OnDemand." if {
	executor
	pod.metadata.labels["spark-exec-id"] != "1"
	some name, _ in claims
	existing(name).attachesOnce
}

deny := shares if {
	not pod.metadata.ownerReferences
} else := set()

warn contains message if {
	pod.metadata.ownerReferences
	some message in shares
}

warn contains "[short-grace-period] too little time to shut down. Fix: raise it." if grace < 20

warn contains "[short-grace-period] too little time to shut down. Fix: raise it." if {
	grace < 60
	decommissions
}

warn contains "[oversized-node] may run above 16xlarge. Fix: select smaller nodes." if {
	count(block) > 0
	not limited
}

vcpus := 64 if limited

else := 896

warn contains "[attach-limit] a node holds more volumes than it attaches. Fix: raise the cores." if {
	to_number(pod.metadata.annotations["shuffleguard.io/max-executors"]) * count(block) > 26
	floor((vcpus - 0.001) / units.parse(container.resources.requests.cpu)) * count(block) > 26
}
