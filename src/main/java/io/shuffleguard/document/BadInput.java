package io.shuffleguard.document;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;

/** Something wrong with a user's file, said with the place where it is. */
public final class BadInput extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final String file;
  private final int line;
  private final String detail;

  /** A line of 0 means the file as a whole. */
  public BadInput(String file, int line, String detail) {
    super(null, null, false, false);
    this.file = file;
    this.line = line;
    this.detail = detail;
  }

  public static BadInput unreadable(String file, IOException cause) {
    if (cause instanceof NoSuchFileException) {
      return new BadInput(file, 0, "no such file or folder");
    }
    if (cause instanceof AccessDeniedException) {
      return new BadInput(file, 0, "permission denied");
    }
    return new BadInput(file, 0, "cannot be read: " + cause.getMessage());
  }

  public String file() {
    return file;
  }

  public int line() {
    return line;
  }

  public String detail() {
    return detail;
  }

  @Override
  public String getMessage() {
    return Printable.line(file + (line > 0 ? ":" + line : "") + ": " + detail);
  }
}
