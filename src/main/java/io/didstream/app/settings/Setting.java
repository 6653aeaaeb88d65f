package io.didstream.app.settings;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** Every setting. One name serves for the file, the variable and the flag. */
public enum Setting {
  BOOTSTRAP_SERVERS(Group.CLUSTER, "HOSTS", "", "Use this Kafka cluster, not the embedded broker."),
  PORT(Group.CLUSTER, "PORT", "9092", "The embedded broker's port on loopback."),
  TOPIC_PREFIX(Group.CLUSTER, "TEXT", "didstream.", "What the topics' names start with."),
  CONNECT_TIMEOUT(Group.CLUSTER, "TIME", "10s", "How long to try to reach the cluster."),
  CHECK_RIGHTS(Group.CLUSTER, "", "true", "Do not start if the cluster denies a needed right."),
  LOOKUP_TIMEOUT(Group.CLUSTER, "TIME", "30s", "How long a token waits for its DID document."),
  MAX_RECORD_SIZE(Group.CLUSTER, "SIZE", "4MiB", "The largest record, with its key and headers."),

  TOKENS_TOPIC(Group.CLUSTER, "LIST", "", "Your own topics, to read in place of didstream.tokens."),
  VALID_TOPIC(Group.CLUSTER, "TOPIC", "", "Where valid verdicts go."),
  INVALID_TOPIC(Group.CLUSTER, "TOPIC", "", "Where invalid verdicts go."),
  INDETERMINATE_TOPIC(Group.CLUSTER, "TOPIC", "", "Where indeterminate verdicts go."),
  RETRACTIONS_TOPIC(Group.CLUSTER, "TOPIC", "", "Where retractions go."),
  PASS_TOPIC(Group.CLUSTER, "TOPIC", "", "A topic that gets each record whose verdict is valid."),
  PASS_UNSIGNED_VALUES(
      Group.PIPELINE, "", "false", "Pass a record on although its token does not sign its value."),
  START_FROM(
      Group.PIPELINE, "WHERE", "earliest", "Where a new tokens-topic starts: earliest or latest."),
  DROP_UNREAD(
      Group.PIPELINE, "LIST", "", "Former inputs to drop although they have unread records."),

  HTTP_PORT(
      Group.PIPELINE,
      "PORT",
      "8080",
      "The port of /v1/, the dashboard, the metrics and the probes."),
  HTTP_HOST(
      Group.PIPELINE,
      "HOST",
      "127.0.0.1",
      "The address of that port. Off loopback it needs a token."),
  HTTP_TOKEN(
      Group.PIPELINE,
      "TEXT",
      "",
      "The bearer token for all but the probes. Not a flag, since it is a secret."),
  HTTP_TOKEN_FILE(Group.PIPELINE, "FILE", "", "A file that holds the bearer token."),
  HTTP_NAMES(Group.PIPELINE, "LIST", "", "Names by which it is reached, beside those of loopback."),
  HTTP_TLS_CERTIFICATE(
      Group.PIPELINE, "FILE", "", "Serve HTTPS with this PEM chain; reloaded when it changes."),
  HTTP_TLS_KEY(Group.PIPELINE, "FILE", "", "The private key of that certificate, in PEM."),
  HTTP_VERIFY_TOKEN(
      Group.PIPELINE, "TEXT", "", "A bearer token that opens only /v1/. Not a flag either."),
  HTTP_VERIFY_TOKEN_FILE(Group.PIPELINE, "FILE", "", "A file that holds that token."),
  HTTP_VERIFY_CONCURRENCY(
      Group.PIPELINE, "N", "256", "Tokens that HTTP callers may have under way at once."),
  HTTP_LOOKUP_TIMEOUT(
      Group.PIPELINE, "TIME", "5s", "How long an HTTP caller waits for a missing document."),
  HTTP_HEADER_OPTIONS(
      Group.PIPELINE,
      "LIST",
      "",
      "The options that an HTTP caller may set, or none; by default all but at and watch."),
  DATA(Group.PIPELINE, "DIR", "didstream-data", "Where all state is kept."),
  PARTITIONS(Group.PIPELINE, "N", "6", "Partitions of a new tokens topic."),
  REPLICATION_FACTOR(
      Group.PIPELINE, "N", "", "Replicas of new topics; by default, the cluster's own."),
  ALLOW_UNSAFE_TOPICS(
      Group.PIPELINE,
      "",
      "false",
      "Run although did-resolutions or status-lists can bring a removed key back."),
  THREADS(Group.PIPELINE, "N", "", "Threads that verify; by default, one more than the cores."),
  STORE_MEMORY(Group.PIPELINE, "SIZE", "128MiB", "Memory of the state stores, outside the heap."),
  LIMIT_WAITING(Group.PIPELINE, "N", "1000000", "Tokens that may wait in one instance."),
  RESOLVER(
      Group.PIPELINE, "", "true", "Run the resolver here; false where it is a process of its own."),
  LIMIT_WATCHES(Group.PIPELINE, "N", "2000000", "Verdicts that may be watched in one instance."),
  LIMIT_WATCH_TIME(Group.PIPELINE, "TIME", "7d", "The longest watch."),
  SINGLE_USE(Group.PIPELINE, "", "false", "Remember tokens that are to be used once."),
  LIMIT_ONCE_TIME(Group.PIPELINE, "TIME", "1d", "How far off the exp of such a token may be."),
  LIMIT_ONCE_TOKENS(Group.PIPELINE, "N", "5000000", "Used tokens that one instance remembers."),
  LIMIT_STORE_DELAY(
      Group.PIPELINE, "TIME", "2m", "How far documents and lists may be behind before it pauses."),
  LOG_LEVEL(Group.PIPELINE, "LEVEL", "", "Log all from this level up: error, warn, info or debug."),

  LOG_FORMAT(Group.PIPELINE, "FORMAT", "text", "The log as text or json."),
  MONITORING(Group.PIPELINE, "", "true", "Serve the dashboard and the metrics."),
  DASHBOARD_CLAIMS(Group.PIPELINE, "", "false", "Show claims and subjects on the dashboard."),
  DEMO(Group.PIPELINE, "", "false", "Feed the pipeline made-up traffic, and fetch nothing."),

  TOKEN_FROM(
      Group.RECORDS,
      "PLACE",
      "value",
      "Where a record's token is: value, header:NAME or json:POINTER."),
  HEADER_OPTIONS(
      Group.RECORDS,
      "",
      "",
      "Let a record's didstream- headers set options. Default: true, but false with tokens-topic or"
          + " pass-topic"),

  AT(Group.OPTIONS, "TIME", "", "Evaluate at this RFC 3339 time, not now."),
  AUDIENCE(Group.OPTIONS, "TEXT", "", "The token's aud must hold this."),
  NONCE(Group.OPTIONS, "TEXT", "", "The token's nonce must be this."),
  PURPOSE(Group.OPTIONS, "NAME", "", "The key must have this verification relationship."),
  ISSUER(Group.OPTIONS, "NAME", "", "The issuer must have this name, such as a DID."),
  FORMAT(Group.OPTIONS, "LIST", "", "The token's format must be one of these."),
  KIND(
      Group.OPTIONS,
      "LIST",
      "",
      "The token must be one of these: credential, presentation, plain."),
  PROFILE(Group.OPTIONS, "NAME", "", "Judge under this profile of the trust policy."),
  WATCH(Group.OPTIONS, "DURATION", "", "Watch a valid verdict for this long, such as 1h."),
  ONCE(Group.OPTIONS, "", "", "Of the tokens with one issuer and jti, only one is valid."),
  QUERY(Group.OPTIONS, "JSON|FILE", "", "Read an OpenID4VP response to this DCQL query."),
  TRANSACTION_DATA(Group.OPTIONS, "JSON|FILE", "", "The transaction_data of that request."),
  RESPONSE_URI(Group.OPTIONS, "URL", "", "The response_uri of that request, which an mdoc signs."),
  JWK_THUMBPRINT(
      Group.OPTIONS, "TEXT", "", "The thumbprint of the key to which the response was encrypted."),

  CLOCK_SKEW(Group.VERIFIER, "TIME", "300s", "How far an issuer's clock may be off."),
  KEY_BINDING_AGE(
      Group.VERIFIER, "TIME", "5m", "How old a key binding may be where no nonce is asked for."),
  ALGORITHMS(Group.VERIFIER, "LIST", "", "Allow only these JWS algorithms."),
  REFUSE_UNASKED_AUDIENCE(
      Group.VERIFIER, "", "false", "Refuse a token with an aud when no audience is asked for."),
  CLAIMS(Group.VERIFIER, "", "true", "Put the claims in valid verdicts."),
  NATIVE(Group.VERIFIER, "", "true", "Use native signature libraries where they load."),
  CACHE_SIZE(Group.VERIFIER, "SIZE", "64MiB", "Memory for parsed documents and keys."),
  TABLE_MEMORY(Group.VERIFIER, "SIZE", "48MiB", "Memory for tables of hot keys; 0 turns them off."),
  TABLE_AFTER(Group.VERIFIER, "N", "100", "Uses that earn a key its table; 1 forces tables on."),
  HOLDER_BINDING(Group.VERIFIER, "", "true", "A presentation's credentials must be its holder's."),
  HTTPS_ISSUERS(Group.VERIFIER, "LIST", "", "The hosts whose HTTPS issuers count; * is any."),
  TRUST_ANCHORS(
      Group.VERIFIER,
      "PATH",
      "",
      "The roots of X.509 issuers, as a file or a folder; reloaded when they change."),
  CERTIFICATE_REVOCATION(
      Group.VERIFIER, "on|off", "on", "Whether certificates are held to their CRLs."),
  TRUST_POLICY(
      Group.VERIFIER,
      "FILE",
      "",
      "Which issuers count, and what is required; reloaded when it changes."),
  SCHEMAS(Group.VERIFIER, "DIR", "", "A folder of JSON Schemas, for credentialSchema."),
  CONTEXTS(Group.VERIFIER, "DIR", "", "A folder of more JSON-LD contexts."),
  DECRYPTION_KEYS(Group.VERIFIER, "FILE", "", "A JWK, JWK set or PEM file whose keys open JWEs."),
  DECRYPTED_CLAIMS(Group.VERIFIER, "", "false", "Put what an encrypted token says in its verdict."),

  LIMIT_TOKEN_SIZE(Group.LIMITS, "SIZE", "1MiB", "The largest token."),
  LIMIT_DOCUMENT_SIZE(Group.LIMITS, "SIZE", "1MiB", "The largest DID document."),
  LIMIT_NESTING(Group.LIMITS, "N", "64", "The deepest JSON or CBOR."),
  LIMIT_DID_URL_SIZE(Group.LIMITS, "SIZE", "16KiB", "The longest DID URL."),
  LIMIT_SIGNATURES(Group.LIMITS, "N", "16", "Signatures or layers of one JWS."),
  LIMIT_SIGNATURE_CHECKS(
      Group.LIMITS, "N", "256", "Signature checks and decryptions for one token."),
  LIMIT_LOOKUPS(Group.LIMITS, "N", "32", "Documents and lists for one token."),
  LIMIT_CREDENTIALS(Group.LIMITS, "N", "64", "Credentials in the presentations of one token."),
  LIMIT_PRESENTATIONS(Group.LIMITS, "N", "64", "Presentations in one OpenID4VP response."),
  LIMIT_QUERY_SIZE(Group.LIMITS, "SIZE", "256KiB", "The largest query, or transaction data."),
  LIMIT_MDOC_ELEMENTS(Group.LIMITS, "N", "1024", "Elements that one mdoc discloses."),
  LIMIT_STATUS_LIST_SIZE(Group.LIMITS, "SIZE", "1MiB", "The largest status list, as it is served."),
  LIMIT_UNPACKED_LIST_SIZE(Group.LIMITS, "SIZE", "16MiB", "The same, unpacked."),
  LIMIT_GRAPH_SIZE(
      Group.LIMITS, "N", "10000", "JSON values that are canonicalized as RDF for one token."),
  LIMIT_CERTIFICATES(Group.LIMITS, "N", "10", "Certificates in one chain."),
  LIMIT_CRL_SIZE(Group.LIMITS, "SIZE", "16MiB", "The largest CRL, as it is served."),
  LIMIT_RSA_BITS(Group.LIMITS, "N", "8192", "The largest RSA key."),

  OFFLINE(Group.FETCHING, "", "false", "Fetch nothing."),
  UNIVERSAL_RESOLVER(
      Group.FETCHING, "URL", "", "A Universal Resolver, for methods that are not built in."),
  UNIVERSAL_RESOLVER_HEADER(
      Group.TUNING,
      "HEADER",
      "",
      "A header for it, as Name: value. Not a flag, since it holds a key."),
  PLC_DIRECTORY(
      Group.FETCHING, "URL", "", "For did:plc. Unset: universal-resolver, else plc.directory."),
  ALLOW_PRIVATE_HOST(
      Group.FETCHING, "HOST", "", "A host that may have a private or loopback address."),
  ALLOWED_HOSTS(Group.FETCHING, "LIST", "", "Fetch only from these hosts."),
  ALLOWED_METHODS(Group.FETCHING, "LIST", "", "Fetch only for these DID methods."),
  FED_METHODS(
      Group.FETCHING,
      "LIST",
      "",
      "DID methods whose documents you supply yourself; also status-lists and https-issuers."),
  PROXY(Group.FETCHING, "URL", "", "An HTTP proxy for all fetches."),
  PLUGINS(Group.PLUGINS, "DIR", "", "A folder of jars: DID methods, or classes for Kafka clients."),

  FETCH_TIMEOUT(
      Group.TUNING, "TIME", "10s", "The longest that one fetch may take, with its redirects."),
  FETCH_CONCURRENCY(Group.TUNING, "N", "256", "Fetches at once, in all."),
  FETCH_CONCURRENCY_PER_HOST(
      Group.TUNING, "N", "48", "Fetches at once from a host that keeps answering."),
  FRESH_FOR(
      Group.TUNING, "TIME", "5m", "How long what was fetched is fresh, unless its host says."),
  FRESH_AT_LEAST(Group.TUNING, "TIME", "1m", "The least that a host can say."),
  FRESH_AT_MOST(Group.TUNING, "TIME", "1h", "The most that a host can say."),
  REFRESH_PAUSE(Group.TUNING, "TIME", "30s", "The least time between two refreshes of one DID."),
  KEEP_ON_FAILURE(
      Group.TUNING, "TIME", "1h", "How long after its last good fetch a document still counts."),
  FORGET_AFTER(Group.TUNING, "TIME", "1d", "When an unused fetched entry is evicted."),
  LIMIT_FETCHED(Group.TUNING, "N", "200000", "Fetched entries that are kept.");

  /** Settings that commands take together. */
  public enum Group {
    CLUSTER,
    PIPELINE,
    RECORDS,
    OPTIONS,
    VERIFIER,
    LIMITS,
    FETCHING,
    PLUGINS,
    TUNING
  }

  private final Group group;
  private final String valueLabel;
  private final String defaultValue;
  private final String description;

  Setting(Group group, String valueLabel, String defaultValue, String description) {
    this.group = group;
    this.valueLabel = valueLabel;
    this.defaultValue = defaultValue;
    this.description = description;
  }

  public static List<Setting> in(Group group) {
    return Arrays.stream(values()).filter(setting -> setting.group == group).toList();
  }

  /** Its name in a file, such as {@code lookup-timeout}. */
  public String key() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  public String flag() {
    return "--" + key();
  }

  /** For a setting in {@link Group#OPTIONS}, the record header whose default it sets. */
  public String header() {
    return "didstream-" + key();
  }

  /** Whether it must not be a flag, since others can see a command's arguments. */
  public boolean isSecret() {
    return this == UNIVERSAL_RESOLVER_HEADER || this == HTTP_TOKEN || this == HTTP_VERIFY_TOKEN;
  }

  /** Whether its value names a file or a folder. */
  boolean isPath() {
    return valueLabel.equals("FILE") || valueLabel.equals("DIR");
  }

  /** The value's placeholder in the help; empty for a boolean. */
  public String valueLabel() {
    return valueLabel;
  }

  /** The default value, or an empty string if there is none. */
  public String defaultValue() {
    return defaultValue;
  }

  public String description() {
    return description;
  }
}
