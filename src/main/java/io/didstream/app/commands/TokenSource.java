package io.didstream.app.commands;

import io.didstream.app.console.CommandException;
import io.didstream.app.files.Entry;
import io.didstream.app.files.InputReader;
import io.didstream.app.files.LineReader;
import io.didstream.model.text.Text;
import io.didstream.verifier.TokenFrom;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The arguments that give a command its tokens. */
final class TokenSource {
  @Parameters(
      arity = "0..*",
      paramLabel = "TOKEN | FILE | -",
      description = "Tokens, files of tokens, or standard input.")
  private List<String> tokens = List.of();

  @Option(
      names = "--requests",
      paramLabel = "FILE",
      description = "JSON Lines of {\"key\", \"value\", \"headers\"}.")
  private List<String> requests = List.of();

  @Option(names = "--json", description = "Print JSON even at a terminal.")
  boolean json;

  boolean isGiven() {
    if (!tokens.isEmpty() && !requests.isEmpty()) {
      throw CommandException.usage("Give either a token or --requests, not both");
    }
    return !tokens.isEmpty() || !requests.isEmpty();
  }

  /** Gives each record whole, where its token is only a part of it. */
  void read(
      TokenFrom from,
      InputReader inputs,
      Predicate<byte[]> isResponse,
      BiConsumer<String, Entry.Item> each) {
    if (from.header() != null && !tokens.isEmpty()) {
      throw CommandException.usage(
          "With token-from "
              + Text.clip(from.toString())
              + " the tokens are in records' headers: give the records with --requests FILE, or"
              + " add --token-from value");
    }
    read(inputs, from.equals(TokenFrom.VALUE) ? isResponse : value -> true, each);
  }

  /** Gives each record with its input's name, for a verdict's {@code source}. */
  void read(InputReader inputs, Predicate<byte[]> isResponse, BiConsumer<String, Entry.Item> each) {
    // The shell splits an unquoted header into words, which are not tokens of their own.
    List<String> given =
        tokens.stream()
            .filter(word -> tokens.size() == 1 || !word.matches("(?i)Bearer|Authorization:"))
            .toList();
    if (given.isEmpty() && !tokens.isEmpty()) {
      throw CommandException.usage("There is no token after Bearer");
    }
    // Find a misspelt name before any token is sent or judged.
    Stream.concat(requests.stream(), given.stream().filter(InputReader::isFile))
        .forEach(LineReader::requireExists);
    requests.forEach(file -> inputs.requests(file, item -> each.accept(file, item)));
    for (String argument : given) {
      String name = InputReader.isFile(argument) ? argument : "argument";
      inputs.tokens(argument, isResponse, item -> each.accept(name, item));
    }
  }
}
