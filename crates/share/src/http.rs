//! GET, HEAD and PUT of whole objects, on a plain HTTP server or in an S3 bucket.

use std::io::{ErrorKind, Read};
use std::sync::Arc;
use std::time::Duration;

use base64::prelude::{BASE64_STANDARD, Engine};
use rusty_s3::{Bucket, Credentials, S3Action, UrlStyle};
use ureq::http::{Method, Request, Response, StatusCode, header, request};
use ureq::tls::{RootCerts, TlsConfig, TlsProvider};
use ureq::{Agent, AsSendBody, Body};
use url::Url;

use crate::settings::variable;
use crate::{Error, Result};

const CONNECT_TIMEOUT: Duration = Duration::from_secs(3);
/// The longest that a server may say nothing.
const IDLE_TIMEOUT: Duration = Duration::from_secs(10);
/// A server that is slower than this counts as down.
const MIN_BYTES_PER_SECOND: u64 = 100_000;
const SIGNATURE_LIFE: Duration = Duration::from_secs(900);

pub(crate) struct Server {
    agent: Agent,
    endpoint: Endpoint,
}

enum Endpoint {
    Http { base: Url, authorization: Option<String> },
    S3 { bucket: Bucket, prefix: String, credentials: Option<Credentials> },
}

impl Server {
    pub(crate) fn new(address: &str, token: Option<&str>) -> Result<Self> {
        let url = Url::parse(address).ok().filter(Url::has_host);
        let endpoint = match url {
            Some(url) if matches!(url.scheme(), "http" | "https") => Endpoint::http(url, token),
            Some(url) if url.scheme() == "s3" => Endpoint::s3(&url)?,
            _ => return Err(Error::new("the remote must be a URL that starts with https://, http:// or s3://".into())),
        };
        #[allow(
            deprecated,
            reason = "it lacks post-quantum key exchange; the provider that has it is a large C library"
        )]
        let cryptography = rustls::crypto::ring::default_provider();
        let tls = TlsConfig::builder()
            .provider(TlsProvider::Rustls)
            .root_certs(RootCerts::PlatformVerifier)
            .unversioned_rustls_crypto_provider(Arc::new(cryptography));
        let config = Agent::config_builder()
            .tls_config(tls.build())
            .http_status_as_error(false)
            // Only the address that the user gave is ever asked.
            .max_redirects(0)
            .max_idle_connections_per_host(crate::parallel::CONNECTIONS)
            .user_agent(format!("thermos/{}", thermos_index::VERSION))
            .timeout_resolve(Some(CONNECT_TIMEOUT))
            .timeout_connect(Some(CONNECT_TIMEOUT))
            .timeout_per_read(Some(IDLE_TIMEOUT))
            .timeout_per_write(Some(IDLE_TIMEOUT));
        Ok(Self { agent: config.build().into(), endpoint })
    }

    /// At most `limit` bytes and one; `None` if the server has no such object.
    pub(crate) fn get(&self, key: &str, limit: u64) -> Result<Option<Vec<u8>>> {
        let Some(response) = self.call(Method::GET, key, &[], limit.min(16 << 20))? else { return Ok(None) };
        let mut body = response.into_body().into_reader().take(limit + 1);
        let mut bytes = Vec::new();
        body.read_to_end(&mut bytes).map_err(|error| explain(error.into()))?;
        Ok(Some(bytes))
    }

    /// Whether the server has the object, and at the right size if it tells.
    pub(crate) fn has(&self, key: &str, bytes: u64) -> Result<bool> {
        let Some(response) = self.call(Method::HEAD, key, &[], 0)? else { return Ok(false) };
        Ok(content_length(&response).is_none_or(|length| length == bytes))
    }

    pub(crate) fn put(&self, key: &str, bytes: &[u8]) -> Result<()> {
        match self.call(Method::PUT, key, bytes, bytes.len() as u64)? {
            Some(_) => Ok(()),
            None => Err(Error::new("the remote has no such bucket or folder".into())),
        }
    }

    /// `None` if the server answers 404.
    fn call(&self, method: Method, key: &str, body: &[u8], expected_bytes: u64) -> Result<Option<Response<Body>>> {
        let mut request = Request::builder().method(&method).uri(self.endpoint.url(&method, key).as_str());
        if let Endpoint::Http { authorization: Some(authorization), .. } = &self.endpoint {
            request = request.header(header::AUTHORIZATION, authorization);
        }
        let timeout = 2 * IDLE_TIMEOUT + Duration::from_secs(expected_bytes / MIN_BYTES_PER_SECOND);
        let response = match method {
            Method::PUT => self.send(request, body, timeout)?,
            _ => self.send(request, (), timeout)?,
        };
        match response.status() {
            status if status.is_success() => Ok(Some(response)),
            StatusCode::NOT_FOUND => Ok(None),
            status @ (StatusCode::UNAUTHORIZED | StatusCode::FORBIDDEN) => {
                Err(Error::new(format!("the remote refuses {method} with {status}; check the credentials")))
            }
            status => Err(Error::new(format!("the remote answers {method} with {status}"))),
        }
    }

    fn send(&self, request: request::Builder, body: impl AsSendBody, timeout: Duration) -> Result<Response<Body>> {
        let request = request.body(body).map_err(|error| explain(ureq::Error::Http(error)))?;
        let request = self.agent.configure_request(request).timeout_global(Some(timeout)).build();
        self.agent.run(request).map_err(explain)
    }
}

fn content_length(response: &Response<Body>) -> Option<u64> {
    let value = response.headers().get(header::CONTENT_LENGTH)?;
    value.to_str().ok()?.parse().ok()
}

impl Endpoint {
    fn http(mut base: Url, token: Option<&str>) -> Self {
        let user = format!("{}:{}", base.username(), base.password().unwrap_or_default());
        let basic = || BASE64_STANDARD.encode(percent_encoding::percent_decode_str(&user).collect::<Vec<_>>());
        let authorization = match token {
            Some(token) => Some(format!("Bearer {}", token.trim())),
            None => (user != ":").then(|| format!("Basic {}", basic())),
        };
        _ = base.set_username("");
        _ = base.set_password(None);
        Self::Http { base, authorization }
    }

    /// The rest of the settings are the variables that AWS's own tools read. No instance metadata is asked.
    fn s3(url: &Url) -> Result<Self> {
        let region = variable("AWS_REGION").or_else(|| variable("AWS_DEFAULT_REGION")).unwrap_or("us-east-1".into());
        let name = url.host_str().unwrap_or_default().to_owned();
        let (endpoint, style) = match variable("AWS_ENDPOINT_URL_S3").or_else(|| variable("AWS_ENDPOINT_URL")) {
            Some(endpoint) => (endpoint, UrlStyle::Path),
            // A name with dots does not fit the wildcard certificate.
            None if name.contains('.') => (format!("https://s3.{region}.amazonaws.com"), UrlStyle::Path),
            None => (format!("https://s3.{region}.amazonaws.com"), UrlStyle::VirtualHost),
        };
        let bucket = Url::parse(&endpoint).ok().and_then(|endpoint| Bucket::new(endpoint, style, name, region).ok());
        let bucket =
            bucket.ok_or(Error::new("the bucket's name, AWS_REGION or AWS_ENDPOINT_URL is not valid".into()))?;
        let path = percent_encoding::percent_decode_str(url.path()).decode_utf8_lossy();
        let prefix = path.split('/').filter(|part| !part.is_empty()).flat_map(|part| [part, "/"]).collect();
        Ok(Self::S3 { bucket, prefix, credentials: Credentials::from_env() })
    }

    fn url(&self, method: &Method, key: &str) -> Url {
        match self {
            Self::Http { base, .. } => {
                let mut url = base.clone();
                url.set_path(&format!("{}/{key}", base.path().trim_end_matches('/')));
                url
            }
            Self::S3 { bucket, prefix, credentials } => {
                let credentials = credentials.as_ref();
                let object = &format!("{prefix}{key}");
                match *method {
                    Method::PUT => bucket.put_object(credentials, object).sign(SIGNATURE_LIFE),
                    Method::HEAD => bucket.head_object(credentials, object).sign(SIGNATURE_LIFE),
                    _ => bucket.get_object(credentials, object).sign(SIGNATURE_LIFE),
                }
            }
        }
    }
}

/// The library's own messages may quote the address.
fn explain(error: ureq::Error) -> Error {
    use ureq::Error::{BadUri, ConnectProxyFailed, HostNotFound, Http, InvalidProxyUrl, Io, Rustls, Timeout, Tls};
    const TLS: &str = "has a certificate that this machine does not trust, or does not speak TLS";
    let reason = match error {
        Timeout(_) => "is too slow".into(),
        HostNotFound => "has a name that is not known".into(),
        Http(_) | BadUri(_) => "has an address or a token with characters that HTTP does not allow".into(),
        InvalidProxyUrl | ConnectProxyFailed(_) => "cannot be reached through the proxy".into(),
        Tls(_) | Rustls(_) => TLS.into(),
        Io(error) => match error.kind() {
            ErrorKind::UnexpectedEof | ErrorKind::ConnectionReset | ErrorKind::BrokenPipe => "hung up".into(),
            ErrorKind::TimedOut | ErrorKind::WouldBlock => "is too slow".into(),
            ErrorKind::InvalidData => TLS.into(),
            kind => format!("cannot be reached: {kind}"),
        },
        _ => "broke off, or does not speak HTTP".into(),
    };
    Error::new(format!("the remote {reason}"))
}
