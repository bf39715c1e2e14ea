package io.shuffleguard.agent;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import scala.collection.immutable.$colon$colon;
import scala.collection.immutable.Nil$;
import scala.runtime.BoxedUnit;

/** Reaches what Spark keeps private, and what differs in type between Scala 2.12 and 2.13. */
public final class Internals {
  /** Some of them are used once for each map output, or for each pod in each snapshot. */
  private static final Map<List<Object>, Member> MEMBERS = new ConcurrentHashMap<>();

  private Internals() {}

  public static Object get(Object owner, String field) {
    try {
      return requireNonNull(field(owner, field).get(owner));
    } catch (IllegalAccessException e) {
      throw new LinkageError(field, e);
    }
  }

  public static void set(Object owner, String field, Object value) {
    try {
      field(owner, field).set(owner, value);
    } catch (IllegalAccessException e) {
      throw new LinkageError(field, e);
    }
  }

  /** Wherever a field of the owner holds the old object, it holds the new one from now on. */
  @SuppressWarnings("ReferenceEquality")
  public static void replace(Object owner, Object old, Object replacement) {
    try {
      for (Field field : fields(owner.getClass())) {
        if (field.get(owner) == old) {
          field.set(owner, replacement);
        }
      }
    } catch (IllegalAccessException e) {
      throw new LinkageError(owner.getClass().getName(), e);
    }
  }

  /** A copy of the object as an instance of its subclass. No constructor runs. */
  public static <T> T copyAs(Class<T> subclass, Object original) {
    try {
      Field unsafe = Class.forName("sun.misc.Unsafe").getDeclaredField("theUnsafe");
      unsafe.setAccessible(true);
      T copy = subclass.cast(call(unsafe.get(null), "allocateInstance", subclass));
      for (Field field : fields(original.getClass())) {
        field.set(copy, field.get(original));
      }
      return copy;
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(subclass.getName(), e);
    }
  }

  /** Calls the method with this name and number of parameters, whatever their types. */
  public static Object call(Object owner, String name, Object... arguments) {
    try {
      Object result = method(owner, name, arguments.length).invoke(owner, arguments);
      return result == null ? BoxedUnit.UNIT : result;
    } catch (InvocationTargetException e) {
      throw new IllegalStateException(name + ": " + e.getCause(), e);
    } catch (IllegalAccessException e) {
      throw new LinkageError(name, e);
    }
  }

  public static <T> Optional<T> optional(Object scalaOption, Class<T> type) {
    scala.Option<?> option = (scala.Option<?>) scalaOption;
    return option.isEmpty() ? Optional.empty() : Optional.of(type.cast(option.get()));
  }

  /** A Scala list, which is a {@code Seq} in both versions of Scala. */
  @SuppressWarnings({"unchecked", "rawtypes"})
  public static Object seq(List<?> items) {
    scala.collection.immutable.List seq = Nil$.MODULE$;
    for (int i = items.size() - 1; i >= 0; i--) {
      seq = new $colon$colon(items.get(i), seq);
    }
    return seq;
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

  private static Field field(Object owner, String name) {
    return (Field)
        MEMBERS.computeIfAbsent(
            Arrays.asList(owner.getClass(), name), absent -> findField(owner, name));
  }

  private static Field findField(Object owner, String name) {
    return fields(owner.getClass()).stream()
        .filter(field -> isNamed(field, name))
        .findFirst()
        .orElseThrow(() -> new NoSuchFieldError(owner.getClass().getName() + "." + name));
  }

  private static List<Field> fields(Class<?> type) {
    List<Field> fields = new ArrayList<>();
    for (Class<?> next = type; next != null; next = next.getSuperclass()) {
      for (Field field : next.getDeclaredFields()) {
        if (!Modifier.isStatic(field.getModifiers())) {
          field.setAccessible(true);
          fields.add(field);
        }
      }
    }
    return fields;
  }

  private static Method method(Object owner, String name, int parameters) {
    return (Method)
        MEMBERS.computeIfAbsent(
            Arrays.asList(owner.getClass(), name, parameters),
            absent -> findMethod(owner, name, parameters));
  }

  private static Method findMethod(Object owner, String name, int parameters) {
    Class<?> type = owner.getClass();
    Method found =
        Stream.concat(Stream.of(type.getMethods()), Stream.of(type.getDeclaredMethods()))
            .filter(method -> isNamed(method, name) && method.getParameterCount() == parameters)
            .findFirst()
            .orElseThrow(() -> new NoSuchMethodError(type.getName() + "." + name));
    found.setAccessible(true);
    return found;
  }

  /** Scala puts the class's name before a private member that an inner class uses. */
  private static boolean isNamed(Member member, String name) {
    return member.getName().equals(name) || member.getName().endsWith("$$" + name);
  }
}
