import java.io.*;
import java.util.*;
import java.util.stream.Collectors;

/** Reads lines of "CHARSET BASE64", and prints what Properties.load makes of each, as JSON. */
class ReadProperties {
  public static void main(String[] arguments) throws IOException {
    var input = new BufferedReader(new InputStreamReader(System.in));
    for (String line; (line = input.readLine()) != null; ) {
      var fields = line.split(" ", -1);
      var file = new ByteArrayInputStream(Base64.getDecoder().decode(fields[1]));
      var properties = new Properties();
      if (fields[0].equals("bytes")) properties.load(file);
      else properties.load(new InputStreamReader(file, fields[0]));
      System.out.println(
          properties.stringPropertyNames().stream()
              .map(key -> quoted(key) + ":" + quoted(properties.getProperty(key)))
              .collect(Collectors.joining(",", "{", "}")));
    }
  }

  static String quoted(String text) {
    return text.chars()
        .mapToObj(unit -> "\\u" + Integer.toHexString(0x10000 + unit).substring(1))
        .collect(Collectors.joining("", "\"", "\""));
  }
}
