package io.didstream.app;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Which package may use which. */
class ArchitectureTest {
  private static final String APP = "io.didstream.app";
  private static final String VERIFIER = "io.didstream.verifier";

  /** From the top down. A package may use the layers below it, but not its neighbours. */
  private static final List<List<String>> PROGRAM_LAYERS =
      List.of(
          List.of(APP),
          List.of(APP + ".commands"),
          List.of(APP + ".dashboard", APP + ".demo", APP + ".doctor"),
          List.of(APP + ".metrics", APP + ".verify"),
          List.of(APP + ".kafka", APP + ".http"),
          List.of(APP + ".output", APP + ".access"),
          List.of(APP + ".files", APP + ".process"),
          List.of(APP + ".settings"),
          List.of(APP + ".console"));

  /** A name that ends in two dots is a package with those below it. */
  private static final List<List<String>> VERIFIER_LAYERS =
      Stream.of(
              ".review",
              "",
              ".engine",
              ".carrier",
              ".status",
              ".validation",
              ".trust",
              ".proof..",
              ".format.envelope .format.sdjwt .format.dagjose .format.dataintegrity .issuer.did.."
                  + " .format.event .format.mdoc .issuer.https .issuer.x509",
              ".format.jose .format.cose .format.vptoken .issuer",
              ".token .lookup",
              ".request .crypto..",
              ".x509",
              ".keys .problem")
          .map(layer -> Arrays.stream(layer.split(" ", -1)).map(name -> VERIFIER + name).toList())
          .toList();

  private static final JavaClasses ALL =
      new ClassFileImporter()
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
          .importPackages("io.didstream");

  static List<List<List<String>>> modules() {
    return List.of(PROGRAM_LAYERS, VERIFIER_LAYERS);
  }

  @Test
  void shouldPutEveryPackageInALayer() {
    String[] all =
        modules().stream().flatMap(List::stream).flatMap(List::stream).toArray(String[]::new);
    classes()
        .that()
        .resideInAnyPackage(APP + "..", VERIFIER + "..")
        .should()
        .resideInAnyPackage(all)
        .check(ALL);
  }

  @ParameterizedTest
  @MethodSource("modules")
  void shouldImportOnlyFromLowerLayers(List<List<String>> layers) {
    for (int depth = 1; depth < layers.size(); depth++) {
      for (String name : layers.get(depth)) {
        String[] notBelow =
            layers.subList(0, depth + 1).stream()
                .flatMap(List::stream)
                .filter(other -> !other.equals(name))
                .toArray(String[]::new);
        noClasses()
            .that()
            .resideInAPackage(name)
            .should()
            .dependOnClassesThat()
            .resideInAnyPackage(notBelow)
            .check(ALL);
      }
    }
  }

  @Test
  void shouldHaveNoPackageCycle() {
    slices().matching("io.didstream.(**)").should().beFreeOfCycles().check(ALL);
  }
}
