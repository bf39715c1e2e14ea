package io.shuffleguard.agent;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;

/** Reaches what Spark keeps private, and what differs in type between Scala 2.12 and 2.13. */
public final class Internals {
  private Internals() {}

  public static Object get(Object owner, String field) {
    try {
      return requireNonNull(field(owner, field).get(owner));
    } catch (IllegalAccessException e) {
      throw new LinkageError(field, e);
    }
  }

  /** Sets a field, and returns what puts the old value back. */
  public static Runnable set(Object owner, String field, Object value) {
    Object old = get(owner, field);
    try {
      field(owner, field).set(owner, value);
    } catch (IllegalAccessException e) {
      throw new LinkageError(field, e);
    }
    return () -> set(owner, field, old);
  }

  public static Object call(Object owner, String method) {
    try {
      return owner.getClass().getMethod(method).invoke(owner);
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(method, e);
    }
  }

  public static <T> List<T> list(Object scalaCollection, Class<T> type) {
    List<T> items = new ArrayList<>();
    scala.collection.Iterator<?> iterator =
        ((scala.collection.Iterable<?>) scalaCollection).iterator();
    while (iterator.hasNext()) {
      items.add(type.cast(iterator.next()));
    }
    return items;
  }

  /** The real object, but for the methods of one name. */
  public static <T> T overriding(Class<T> type, Object real, String name, Callable<?> instead) {
    return type.cast(
        Proxy.newProxyInstance(
            Internals.class.getClassLoader(),
            new Class<?>[] {type},
            (proxy, method, arguments) -> {
              try {
                return method.getName().equals(name)
                    ? instead.call()
                    : method.invoke(real, arguments);
              } catch (InvocationTargetException e) {
                throw e.getCause() == null ? e : e.getCause();
              }
            }));
  }

  /** Scala puts the class's name before a field that an inner class reads. */
  private static Field field(Object owner, String name) {
    for (Class<?> type = owner.getClass(); type != null; type = type.getSuperclass()) {
      for (Field field : type.getDeclaredFields()) {
        if (field.getName().equals(name) || field.getName().endsWith("$$" + name)) {
          field.setAccessible(true);
          return field;
        }
      }
    }
    throw new NoSuchFieldError(owner.getClass().getName() + "." + name);
  }
}
