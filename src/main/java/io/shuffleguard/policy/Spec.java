package io.shuffleguard.policy;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** Declares a policy field. The reader, the CRD and the manual's table all follow from it. */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.RECORD_COMPONENT)
public @interface Spec {
  /** In Markdown. */
  String about();

  /** A single value without a default is required, unless it is {@code @Nullable}. */
  String byDefault() default "";

  /** An earlier field, whose value is this one's default. */
  String sameAs() default "";

  /** The field's name, where Java forbids it for a component. */
  String name() default "";

  /** The least value of a number, or the least length of a list. */
  int min() default 0;

  /** Of a text, of a list's items, or of a mapping's keys. */
  Format format() default Format.ANY;

  /** The forms of text. Those without a pattern are checked by {@link PolicyReader}. */
  enum Format {
    ANY("", ""),
    RULE_ID("", ""),
    SPARK_KEY("", ""),
    TIME("[1-9][0-9]{0,8}(ms|s|m|min|h)", "a time above zero, such as 120s or 2min"),
    SIZE("[1-9][0-9]{0,6}[MGT]i?", "a size such as 100Gi"),
    FAMILY("[a-z][a-z0-9-]{0,30}", "an instance family such as m5 or r6g"),
    CLASS_NAME("[a-z0-9][-a-z0-9.]{0,252}", "the name of a storage class");

    final String pattern;
    final String expected;

    Format(String pattern, String expected) {
      this.pattern = pattern;
      this.expected = expected;
    }
  }
}
