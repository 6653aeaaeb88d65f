package io.didstream.verifier.format.dataintegrity;

import com.apicatalog.jsonld.lang.LanguageTag;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.DecimalNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.didstream.model.text.Json;
import jakarta.json.JsonNumber;
import jakarta.json.JsonObject;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Locale;

/** How numbers and text with a language are signed (JSON-LD 1.1 API, sections 8.2 and 8.6). */
final class Literals {
  static final String I18N = "https://www.w3.org/ns/i18n#";
  static final String XSD = "http://www.w3.org/2001/XMLSchema#";
  private static final int DIGITS = 16;
  private static final BigDecimal LEAST_WHOLE_DOUBLE = BigDecimal.ONE.movePointRight(21);

  /** Signers differ in the 16th digit: 9.3 is 9.300000000000001E0 in binary. */
  enum Rounding {
    /** Of the double's exact value, as the specification and jsonld.js have it. */
    BINARY,
    /** Of the digits as they are written, as Titanium has it. */
    DECIMAL
  }

  private Literals() {}

  /** A value object that needs no more conversion; Titanium miswrites a direction. */
  static JsonObject lexical(JsonObject value, Rounding rounding) {
    if (isDouble(value)) {
      BigDecimal number = round(value.getJsonNumber("@value").bigDecimalValue(), rounding);
      int exponent = number.precision() - number.scale() - 1;
      BigDecimal mantissa = number.movePointLeft(exponent);
      return typed(
          mantissa.setScale(Math.max(1, mantissa.scale())).toPlainString() + "E" + exponent,
          value.getString("@type", XSD + "double"));
    }
    String language = value.getString("@language", "").toLowerCase(Locale.ROOT);
    return value.containsKey("@direction")
            && (!value.containsKey("@language") || LanguageTag.isWellFormed(language))
        ? typed(value.getString("@value"), I18N + language + "_" + value.getString("@direction"))
        : value;
  }

  static JsonObject typed(String text, String datatype) {
    return JakartaJson.PROVIDER
        .createObjectBuilder()
        .add("@value", text)
        .add("@type", datatype)
        .build();
  }

  private static boolean isDouble(JsonObject value) {
    String type = value.getString("@type", "");
    return value.get("@value") instanceof JsonNumber number
        && !type.equals("@json")
        && (!number.isIntegral()
            || number.bigDecimalValue().abs().compareTo(LEAST_WHOLE_DOUBLE) >= 0
            || type.equals(XSD + "double")
            || type.equals(XSD + "float"));
  }

  /** Whether it is a whole number whose last digit is lost. Only fractions may be rounded. */
  static boolean losesADigit(JsonObject value) {
    return isDouble(value)
        && value.getJsonNumber("@value").isIntegral()
        && value.getJsonNumber("@value").bigDecimalValue().stripTrailingZeros().precision()
            > DIGITS;
  }

  static boolean roundsTwoWays(JsonNode number) {
    BigDecimal value = number.decimalValue();
    return round(value, Rounding.BINARY).compareTo(round(value, Rounding.DECIMAL)) != 0;
  }

  /** A 17th digit is rounded in one way only, so that it is clear which number was signed. */
  private static BigDecimal round(BigDecimal number, Rounding rounding) {
    BigDecimal written = number.stripTrailingZeros();
    return rounding == Rounding.DECIMAL && written.precision() <= DIGITS
        ? written
        : new BigDecimal(number.doubleValue())
            .round(new MathContext(DIGITS, RoundingMode.HALF_UP))
            .stripTrailingZeros();
  }

  /** A copy without what a holder can change: a fraction's 17th digit, and a language's case. */
  static JsonNode asSigned(JsonNode json) {
    if (json.isArray()) {
      ArrayNode items = JsonNodeFactory.instance.arrayNode(json.size());
      json.forEach(item -> items.add(asSigned(item)));
      return items;
    }
    if (json.isObject()) {
      ObjectNode members = Json.object();
      json.forEachEntry(
          (name, value) -> members.set(name, name.equals("@context") ? value : asSigned(value)));
      String language = Json.text(json, "@language");
      return language == null ? members : members.put("@language", inUsualCase(language));
    }
    if (!json.isFloatingPointNumber()) {
      return json;
    }
    BigDecimal number = json.decimalValue().stripTrailingZeros();
    return number.scale() > 0 && number.precision() > DIGITS
        ? DecimalNode.valueOf(round(number, Rounding.BINARY))
        : json;
  }

  private static String inUsualCase(String tag) {
    String lower = tag.toLowerCase(Locale.ROOT);
    String usual = Locale.forLanguageTag(lower).toLanguageTag();
    return usual.equalsIgnoreCase(lower) ? usual : lower;
  }
}
