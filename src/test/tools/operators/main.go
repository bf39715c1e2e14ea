// Puts SparkApplications through the code of kubeflow's operator, without a cluster. It reads one
// JSON value a line, and writes one for each.
//
//	submit FOLDER   a resource -> the arguments that spark-submit would get, or the operator's error
//	mutate          a resource with pods -> those pods after the operator's webhook
package main

import (
	"context"
	"encoding/json"
	"log"
	"os"
	"path/filepath"
	"strings"

	"github.com/go-logr/logr"
	"github.com/kubeflow/spark-operator/v2/api/v1beta2"
	"github.com/kubeflow/spark-operator/v2/internal/controller/sparkapplication"
	"github.com/kubeflow/spark-operator/v2/internal/webhook"
	corev1 "k8s.io/api/core/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"
)

type line struct {
	Resource  *v1beta2.SparkApplication `json:"resource"`
	Arguments []string                  `json:"arguments"`
	Pods      []*corev1.Pod             `json:"pods"`
	Error     string                    `json:"error,omitempty"`
}

// oneResource is all of the API server that the pod webhook needs.
type oneResource struct {
	client.Client
	app *v1beta2.SparkApplication
}

func (c oneResource) Get(_ context.Context, _ client.ObjectKey, into client.Object, _ ...client.GetOption) error {
	c.app.DeepCopyInto(into.(*v1beta2.SparkApplication))
	return nil
}

func main() {
	ctx := logr.NewContext(context.Background(), logr.Discard())
	in, out := json.NewDecoder(os.Stdin), json.NewEncoder(os.Stdout)
	in.DisallowUnknownFields()
	for in.More() {
		var each line
		must(in.Decode(&each))
		must(webhook.NewSparkApplicationDefaulter().Default(ctx, each.Resource))
		if os.Args[1] == "submit" {
			submit(ctx, &each, os.Args[2])
		}
		for _, pod := range each.Pods {
			must(webhook.NewSparkPodDefaulter(oneResource{app: each.Resource}).Default(ctx, pod))
		}
		must(out.Encode(each))
	}
}

// submit gives the operator a spark-submit that only writes down its arguments.
func submit(ctx context.Context, each *line, folder string) {
	script := filepath.Join(folder, "bin", "spark-submit")
	must(os.MkdirAll(filepath.Dir(script), 0o755))
	must(os.WriteFile(script, []byte("#!/bin/sh\nprintf '%s\\n' \"$@\" >\"$0.out\"\n"), 0o755))
	must(os.Setenv("SPARK_HOME", folder))
	must(os.Setenv("KUBERNETES_SERVICE_HOST", "127.0.0.1"))
	must(os.Setenv("KUBERNETES_SERVICE_PORT", "1"))

	app := each.Resource.DeepCopy()
	// The operator writes the pod templates to /tmp/spark/ID, and a path can leave only a folder that exists.
	must(os.MkdirAll("/tmp/spark", 0o755))
	app.Status.SubmissionID = filepath.Join("../..", folder, app.Name)
	if err := new(sparkapplication.SparkSubmitter).Submit(ctx, app); err != nil {
		each.Error = err.Error()
		return
	}
	written, err := os.ReadFile(script + ".out")
	must(err)
	each.Arguments = strings.Split(strings.TrimSpace(string(written)), "\n")
}

func must(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
