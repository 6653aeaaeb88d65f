package io.didstream.app.http;

import static java.util.Objects.requireNonNullElse;

import io.didstream.app.http.ClientEndPoint.Step;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.IntConsumer;
import org.eclipse.jetty.http.HttpField;
import org.eclipse.jetty.http.HttpFields;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.PreEncodedHttpField;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.util.Callback;
import org.eclipse.jetty.util.thread.Invocable;
import org.eclipse.jetty.util.thread.Invocable.InvocationType;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads one request's body and writes its response. No thread waits for the client. */
final class Exchange {
  private static final Logger LOG = LoggerFactory.getLogger(Exchange.class);
  private static final int MAX_QUERY_LENGTH = 64 << 10;
  private static final Response NO_MEMORY =
      Response.later(429, "Too many large requests are under way; try again in a moment");
  private static final List<HttpField> SECURITY_HEADERS =
      List.of(
          new PreEncodedHttpField(
              "Content-Security-Policy",
              "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src"
                  + " 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none';"
                  + " require-trusted-types-for 'script'"),
          new PreEncodedHttpField("X-Content-Type-Options", "nosniff"),
          new PreEncodedHttpField("Referrer-Policy", "no-referrer"),
          new PreEncodedHttpField("Cross-Origin-Resource-Policy", "same-origin"),
          new PreEncodedHttpField("Cache-Control", "no-store"));

  private final Request request;
  private final org.eclipse.jetty.server.Response out;
  private final Callback done;
  private final ClientEndPoint client;
  private final ByteBudget.Share memory;
  private final IntConsumer statuses;
  private byte[] body = new byte[0];
  private int length;

  Exchange(
      Request request,
      org.eclipse.jetty.server.Response out,
      Callback done,
      ByteBudget budget,
      IntConsumer statuses) {
    this.request = request;
    this.out = out;
    this.done = done;
    this.statuses = statuses;
    client = ClientEndPoint.of(request);
    memory = budget.new Share();
  }

  void serve(AsyncRoute route) {
    if (!route.methods().contains(request.getMethod())) {
      send(
          Response.text(405, "Use " + route.methods().get(0))
              .with("Allow", String.join(", ", route.methods())));
    } else if (query().length() > MAX_QUERY_LENGTH) {
      send(Response.text(414, "A URL has at most " + MAX_QUERY_LENGTH + " characters"));
    } else if (request.getLength() > route.maxBodyBytes()) {
      send(tooLarge(route));
    } else {
      client.waitFor(Step.SEND_BODY);
      read(route);
    }
  }

  private String query() {
    return requireNonNullElse(request.getHttpURI().getQuery(), "");
  }

  private static Response tooLarge(AsyncRoute route) {
    return Response.text(413, "This request's body has at most " + route.maxBodyBytes() + " bytes");
  }

  private void read(AsyncRoute route) {
    for (Content.Chunk chunk = request.read(); chunk != null; chunk = request.read()) {
      if (Content.Chunk.isFailure(chunk)) {
        send(Response.text(400, "The request's body is broken or cut off, or has trailers"));
        return;
      }
      long total = (long) length + chunk.remaining();
      boolean fits = total <= route.maxBodyBytes() && makeRoom((int) total);
      if (fits) {
        length += chunk.get(body, length, chunk.remaining());
      }
      boolean last = chunk.isLast();
      chunk.release();
      if (!fits) {
        send(total > route.maxBodyBytes() ? tooLarge(route) : NO_MEMORY);
        return;
      } else if (last) {
        handle(route);
        return;
      }
    }
    request.demand(Invocable.from(InvocationType.NON_BLOCKING, () -> read(route)));
  }

  /** Grows with what has arrived, so that a Content-Length alone reserves nothing. */
  private boolean makeRoom(int total) {
    if (total > body.length) {
      long announced = request.getLength() < 0 ? Integer.MAX_VALUE : request.getLength();
      int size = (int) Math.max(total, Math.min(2L * body.length, announced));
      if (!memory.resize(size)) {
        return false;
      }
      body = Arrays.copyOf(body, size);
    }
    return true;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Both outcomes are sent.
  private void handle(AsyncRoute route) {
    client.stopWaiting();
    List<Call.Header> headers = new ArrayList<>();
    for (HttpField field : request.getHeaders()) {
      headers.add(
          new Call.Header(field.getLowerCaseName(), requireNonNullElse(field.getValue(), "")));
    }
    body = length == body.length ? body : Arrays.copyOf(body, length);
    CompletableFuture.completedFuture(new Call(query(), headers, body))
        .thenCompose(route.handler())
        .exceptionally(Exchange::failed)
        .thenAccept(this::send);
  }

  private static Response failed(Throwable thrown) {
    Throwable cause =
        thrown instanceof CompletionException
            ? requireNonNullElse(thrown.getCause(), thrown)
            : thrown;
    // Leave the exception's message out of the log, since it could quote a token.
    LOG.warn(
        "A request failed with {} at {}",
        cause.getClass().getName(),
        Arrays.stream(cause.getStackTrace()).findFirst().orElse(null));
    return Response.text(500, "didstream failed on this request; please report it");
  }

  void send(Response wanted) {
    body = new byte[0];
    Response response = memory.resize(wanted.body().length) ? wanted : NO_MEMORY;
    statuses.accept(response.status());
    client.waitFor(Step.READ_RESPONSE);
    out.setStatus(response.status());
    HttpFields.Mutable headers = out.getHeaders();
    SECURITY_HEADERS.forEach(headers::add);
    response.headers().forEach((name, values) -> values.forEach(each -> headers.add(name, each)));
    headers.put(HttpHeader.CONTENT_TYPE, response.type());
    out.write(
        true,
        ByteBuffer.wrap(response.body()),
        Callback.from(
            InvocationType.NON_BLOCKING,
            () -> {
              end();
              done.succeeded();
            },
            failure -> {
              end();
              done.failed(failure);
            }));
  }

  private void end() {
    memory.resize(0);
    client.waitFor(Step.SEND_HEADERS);
  }
}
