package io.didstream.verifier.format.dataintegrity;

import com.fasterxml.jackson.databind.JsonNode;
import io.didstream.model.text.Text;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/** Says where a member is, for a message: names joined by dots, and never a value. */
final class MemberPaths {
  private static final int LONGEST = 200;

  private MemberPaths() {}

  static String join(String path, String name) {
    return path.length() > LONGEST
        ? path
        : (path.isEmpty() ? "" : path + ".") + Text.clip(name, LONGEST);
  }

  /** The path of the first member whose name and value, or any item of it, pass the test. */
  static @Nullable String find(JsonNode json, BiPredicate<String, JsonNode> test) {
    Deque<String> names = new ArrayDeque<>();
    return find(json, "", test, names) ? names.stream().reduce("", MemberPaths::join) : null;
  }

  /** Gathers the names on the way back, since nearly every search finds nothing. */
  private static boolean find(
      JsonNode json, String name, BiPredicate<String, JsonNode> test, Deque<String> names) {
    boolean found = test.test(name, json);
    for (int i = 0; !found && json.isArray() && i < json.size(); i++) {
      found = find(json.path(i), name.length() > LONGEST ? "" : name, test, names);
    }
    for (Map.Entry<String, JsonNode> member : json.properties()) {
      if (!found && find(member.getValue(), member.getKey(), test, names)) {
        names.addFirst(member.getKey());
        return true;
      }
    }
    return found;
  }
}
