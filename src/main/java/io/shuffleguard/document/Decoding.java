package io.shuffleguard.document;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PushbackInputStream;
import java.io.PushbackReader;
import java.io.Reader;
import java.nio.charset.Charset;
import java.util.HexFormat;

/** Turns bytes into text, by their byte-order mark or the zero bytes that UTF-16 leaves. */
public final class Decoding {
  public static final String NOT_UTF_8 = "is not valid UTF-8; save the file as UTF-8";

  private Decoding() {}

  public static boolean isGarbled(String text) {
    return text.indexOf(0xFFFD) >= 0;
  }

  /**
   * Bytes that are not valid in the encoding become U+FFFD, so a comment in a code page is no
   * error.
   */
  public static Reader reader(InputStream bytes) throws IOException {
    PushbackInputStream in = new PushbackInputStream(bytes, 4);
    byte[] head = in.readNBytes(4);
    in.unread(head);
    PushbackReader text = new PushbackReader(new InputStreamReader(in, charset(head)));
    int first = text.read();
    if (first >= 0 && first != 0xFEFF) {
      text.unread(first);
    }
    return text;
  }

  /** The same for a whole file, with every line ending in a line feed. */
  public static String text(byte[] bytes) {
    String text = new String(bytes, charset(bytes));
    return text.substring(text.startsWith("\uFEFF") ? 1 : 0)
        .replace("\r\n", "\n")
        .replace('\r', '\n');
  }

  public static Charset charset(byte[] bytes) {
    String head = HexFormat.of().formatHex(bytes, 0, Math.min(4, bytes.length));
    if (head.equals("fffe0000")) {
      return Charset.forName("UTF-32LE");
    }
    if (head.equals("0000feff")) {
      return Charset.forName("UTF-32BE");
    }
    if (head.startsWith("fffe") || head.startsWith("00", 2)) {
      return UTF_16LE;
    }
    return head.startsWith("feff") || head.startsWith("00") ? UTF_16BE : UTF_8;
  }
}
