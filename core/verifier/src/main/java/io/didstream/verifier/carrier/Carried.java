package io.didstream.verifier.carrier;

import io.didstream.model.verdict.WarningCode;
import io.didstream.verifier.format.event.SignedEventFormat;
import io.didstream.verifier.problem.Findings;
import io.didstream.verifier.problem.Refusal;
import io.didstream.verifier.token.Input;
import io.didstream.verifier.token.TokenFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A token, and how it stands to the value of the record that carries it. */
public sealed interface Carried {
  byte[] token();

  /** The formats, out of these, in which the token may be read. */
  default List<TokenFormat<Input>> formats(List<TokenFormat<Input>> usual) throws Refusal {
    return usual;
  }

  default Findings findings() {
    return Findings.NONE;
  }

  /** The token is the whole value. */
  record Whole(byte[] token) implements Carried {}

  /** The token says nothing of the rest of the record. */
  record Beside(byte[] token) implements Carried {
    private static final Findings UNSIGNED =
        Findings.warning(
            WarningCode.VALUE_NOT_SIGNED,
            "The token does not sign the record's value, so anyone who has it can attach it to"
                + " another");

    @Override
    public Findings findings() {
      return UNSIGNED;
    }
  }

  /** A detached JWS. It gets no warning, so no format may read it but one that checks the value. */
  record Signature(byte[] token, byte @Nullable [] key, byte @Nullable [] value)
      implements Carried {
    @Override
    public List<TokenFormat<Input>> formats(List<TokenFormat<Input>> usual) {
      return List.of(new SignedEventFormat(key, value));
    }
  }

  /** No token could be taken out. */
  record Absent(Refusal reason) implements Carried {
    @Override
    public byte[] token() {
      return new byte[0];
    }

    @Override
    public List<TokenFormat<Input>> formats(List<TokenFormat<Input>> usual) throws Refusal {
      throw reason;
    }
  }
}
