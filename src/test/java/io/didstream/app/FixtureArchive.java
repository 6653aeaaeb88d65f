package io.didstream.app;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import java.util.zip.ZipOutputStream;

/** A fixture's folder as one file. */
final class FixtureArchive {
  /** RocksDB's info logs, which hold paths and which it never reads back. */
  private static final Pattern LEFT_OUT = Pattern.compile("LOG(\\.old.*)?|OPTIONS-\\d+");

  private FixtureArchive() {}

  static void pack(Path folder, Path archive) throws IOException {
    Files.createDirectories(archive.getParent());
    List<Path> files;
    try (Stream<Path> all = Files.walk(folder)) {
      files =
          all.filter(Files::isRegularFile)
              .filter(file -> !LEFT_OUT.matcher(file.getFileName().toString()).matches())
              .sorted()
              .toList();
    }
    for (Path file : files) {
      assertThat(file)
          .content(StandardCharsets.ISO_8859_1)
          .doesNotContain(folder.getFileName().toString());
    }
    try (ZipOutputStream zip =
        new ZipOutputStream(Files.newOutputStream(archive, StandardOpenOption.CREATE_NEW))) {
      for (Path file : files) {
        zip.putNextEntry(new ZipEntry(folder.relativize(file).toString()));
        Files.copy(file, zip);
      }
    }
  }

  static void unpack(Path archive, Path folder) throws IOException {
    try (ZipInputStream zip = new ZipInputStream(Files.newInputStream(archive))) {
      for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
        Path file = folder.resolve(entry.getName());
        Files.createDirectories(file.getParent());
        Files.copy(zip, file);
      }
    }
  }
}
