// Command certcheck reads one Issuer or Certificate from standard input, and fails
// if it has a field or a type that cert-manager's published API does not.
package main

import (
	"fmt"
	"io"
	"os"

	certmanager "github.com/cert-manager/cert-manager/pkg/apis/certmanager/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/json"
)

func main() {
	if err := check(os.Stdin); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func check(in io.Reader) error {
	data, err := io.ReadAll(in)
	if err != nil {
		return err
	}
	var meta metav1.TypeMeta
	if err := json.UnmarshalCaseSensitivePreserveInts(data, &meta); err != nil {
		return err
	}
	types := map[string]any{"Issuer": &certmanager.Issuer{}, "Certificate": &certmanager.Certificate{}}
	object, known := types[meta.Kind]
	if !known || meta.APIVersion != certmanager.SchemeGroupVersion.String() {
		return fmt.Errorf("%s %s is no type of cert-manager's that is checked here", meta.APIVersion, meta.Kind)
	}
	unknownFields, err := json.UnmarshalStrict(data, object)
	if err == nil && len(unknownFields) > 0 {
		return unknownFields[0]
	}
	return err
}
