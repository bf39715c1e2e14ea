package io.shuffleguard.testing;

import com.fasterxml.jackson.databind.JsonNode;
import com.networknt.schema.JsonSchemaFactory;
import com.networknt.schema.SpecVersion;
import com.networknt.schema.ValidationMessage;
import java.util.Set;

/** Published schemas. */
public final class Schemas {
  private Schemas() {}

  public static Set<ValidationMessage> sarifFaults(JsonNode report) {
    return JsonSchemaFactory.getInstance(SpecVersion.VersionFlag.V7)
        .getSchema(Schemas.class.getResourceAsStream("/schema/sarif-schema-2.1.0.json"))
        .validate(report);
  }
}
