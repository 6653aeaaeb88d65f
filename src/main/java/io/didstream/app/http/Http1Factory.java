package io.didstream.app.http;

import org.eclipse.jetty.http.HttpException;
import org.eclipse.jetty.http.HttpField;
import org.eclipse.jetty.http.HttpVersion;
import org.eclipse.jetty.io.Connection;
import org.eclipse.jetty.io.EndPoint;
import org.eclipse.jetty.server.Connector;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.internal.HttpConnection;

/**
 * HTTP/1.1 with a bound on the number of headers. Jetty bounds only their bytes, and a short header
 * takes thirty times its size on the heap.
 */
final class Http1Factory extends HttpConnectionFactory {
  static final int MAX_HEADERS = 200;
  private static final int MAX_HEADER_BYTES = 80 << 10;

  Http1Factory() {
    HttpConfiguration http = getHttpConfiguration();
    http.setRequestHeaderSize(MAX_HEADER_BYTES);
    http.setSendServerVersion(false);
    // By default Jetty takes a header for an earlier one whose value differs only in case.
    http.setHeaderCacheSize(0);
    http.setHeaderCacheCaseSensitive(true);
  }

  @Override
  public Connection newConnection(Connector connector, EndPoint endPoint) {
    HttpConnection connection = new Counting(getHttpConfiguration(), connector, endPoint);
    connection.setTransferEncodingChunkMaxLength(getTransferEncodingChunkMaxLength());
    return configure(connection, connector, endPoint);
  }

  private static final class Counting extends HttpConnection {
    Counting(HttpConfiguration http, Connector connector, EndPoint endPoint) {
      super(http, connector, endPoint);
    }

    @Override
    protected RequestHandler newRequestHandler() {
      return new RequestHandler() {
        private int headers;

        @Override
        public void startRequest(String method, String uri, HttpVersion version) {
          headers = 0;
          super.startRequest(method, uri, version);
        }

        @Override
        public void parsedHeader(HttpField field) {
          if (++headers > MAX_HEADERS) {
            throw new HttpException.RuntimeException(431);
          }
          super.parsedHeader(field);
        }

        /** An option in a trailer would go unchecked. */
        @Override
        public void parsedTrailer(HttpField field) {
          throw new HttpException.RuntimeException(400);
        }
      };
    }
  }
}
