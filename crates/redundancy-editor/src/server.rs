//! HTTP on the loopback address, behind a token and checks of Host and Origin.

use crate::assets;
use crate::document::Opened;
use crate::notifier::Seen;
use crate::refusal::Refusal;
use crate::reply::Reply;
use crate::session::Session;
use axum::Router;
use axum::body::Bytes;
use axum::extract::{DefaultBodyLimit, Path, Query, Request, State};
use axum::http::{HeaderValue, StatusCode, header};
use axum::middleware::{self, Next};
use axum::response::{IntoResponse, Redirect, Response};
use axum::routing::{get, post};
use axum::serve::ListenerExt;
use redundancy::Choice;
use serde::Deserialize;
use std::io;
use std::net::{Ipv4Addr, TcpListener};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use subtle::ConstantTimeEq;

const LARGEST_REQUEST: usize = 32 << 20;
const LARGEST_FILE: usize = 256 << 20;
const HEADERS: [(&str, &str); 5] = [
    (
        "content-security-policy",
        "default-src 'self'; img-src data:; frame-ancestors 'none'; base-uri 'none'; form-action 'none'",
    ),
    ("referrer-policy", "same-origin"),
    ("x-content-type-options", "nosniff"),
    ("cross-origin-resource-policy", "same-origin"),
    ("cache-control", "no-store"),
];

/// A server that listens, and does not answer yet.
pub struct Editor {
    listener: TcpListener,
    shared: Arc<Shared>,
}

struct Shared {
    session: Session,
    port: u16,
    token: String,
    /// Other users can read a browser's command line, so that gets a token that works once.
    launch_token: String,
    is_launched: AtomicBool,
}

impl Editor {
    /// Port 0 is any free one. Unsaved work goes to `folder`, by default among the user's state.
    pub fn bind(port: u16, choice: Choice, folder: Option<PathBuf>) -> io::Result<Self> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?;
        let usual = || {
            dirs::state_dir()
                .or_else(dirs::data_local_dir)
                .map(|folder| folder.join("redundancy").join("unsaved"))
        };
        let folder = folder
            .or_else(usual)
            .ok_or_else(|| io::Error::other("there is no home folder for unsaved work"))?;
        let token = crate::random_name()?;
        let launch_token = crate::random_name()?;
        let port = listener.local_addr()?.port();
        let shared = Shared {
            session: Session::new(choice, folder),
            port,
            token,
            launch_token,
            is_launched: false.into(),
        };
        Ok(Self { listener, shared: shared.into() })
    }

    /// Analyses the model that the page is to show.
    pub fn open(&self, opened: Opened) -> redundancy::Result<()> {
        self.shared.session.open(opened)
    }

    /// The page.
    pub fn address(&self) -> String {
        format!("http://127.0.0.1:{}/{}/", self.shared.port, self.shared.token)
    }

    /// An address that leads there once.
    pub fn launch_address(&self) -> String {
        format!("http://127.0.0.1:{}/{}/", self.shared.port, self.shared.launch_token)
    }

    /// Answers until the process ends.
    pub fn serve(self) -> io::Result<()> {
        let routes = Router::new()
            .route("/{token}/", get(async || file("")))
            .route(
                "/{token}/{name}",
                get(async |Path((_, name)): Path<(String, String)>| file(&name)),
            )
            .route("/{token}/api/poll", get(poll))
            .route("/{token}/api/ask", post(ask).layer(DefaultBodyLimit::max(LARGEST_REQUEST)))
            .route("/{token}/api/file", post(take_file).layer(DefaultBodyLimit::max(LARGEST_FILE)))
            .layer(middleware::from_fn_with_state(self.shared.clone(), guard))
            .with_state(self.shared);
        self.listener.set_nonblocking(true)?;
        tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(async {
            let listener = tokio::net::TcpListener::from_std(self.listener)?;
            axum::serve(listener.tap_io(|stream| drop(stream.set_nodelay(true))), routes).await
        })
    }
}

/// The answer to a request that may not reach a route.
fn intercept(shared: &Shared, request: &Request) -> Option<Response> {
    let refuse = |why: &'static str| Some((StatusCode::FORBIDDEN, why).into_response());
    let text = |name| request.headers().get(name).map(|value| value.to_str().unwrap_or("?"));
    // A foreign page can point its own name at this address, so the name must be ours.
    let hosts = ["127.0.0.1", "localhost"].map(|name| format!("{name}:{}", shared.port));
    let Some(host) = text(header::HOST).filter(|host| hosts.iter().any(|ours| ours == host)) else {
        return refuse("wrong host");
    };
    if text(header::ORIGIN).is_some_and(|origin| origin.strip_prefix("http://") != Some(host)) {
        return refuse("wrong origin");
    }
    let given = request.uri().path().split('/').nth(1).unwrap_or_default();
    let is = |token: &str| bool::from(given.as_bytes().ct_eq(token.as_bytes()));
    if is(&shared.token) {
        None
    } else if is(&shared.launch_token) && !shared.is_launched.swap(true, SeqCst) {
        Some(Redirect::to(&format!("/{}/", shared.token)).into_response())
    } else {
        refuse("Use the whole address that `redundancy open` has printed.")
    }
}

/// Runs before any body is read.
async fn guard(State(shared): State<Arc<Shared>>, request: Request, next: Next) -> Response {
    let mut response = match intercept(&shared, &request) {
        Some(response) => response,
        None => next.run(request).await,
    };
    for (name, value) in HEADERS {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}

fn file(name: &str) -> Response {
    match assets::find(name) {
        Some((kind, content)) => ([(header::CONTENT_TYPE, kind)], content).into_response(),
        None => StatusCode::NOT_FOUND.into_response(),
    }
}

/// Does the work off the thread that serves, and answers with a reply whatever comes of it.
async fn replying(work: impl FnOnce() -> Result<Reply, Refusal> + Send + 'static) -> Response {
    match tokio::task::spawn_blocking(move || {
        work().unwrap_or_else(Refusal::into_reply).into_bytes()
    })
    .await
    {
        Ok(bytes) => bytes.into_response(),
        Err(_) => StatusCode::INTERNAL_SERVER_ERROR.into_response(),
    }
}

async fn ask(State(shared): State<Arc<Shared>>, body: Bytes) -> Response {
    replying(move || shared.session.answer(serde_json::from_slice(&body)?)).await
}

#[derive(Deserialize)]
struct Sent {
    name: String,
    #[serde(default)]
    frame_only: bool,
}

async fn take_file(
    State(shared): State<Arc<Shared>>,
    Query(sent): Query<Sent>,
    body: Bytes,
) -> Response {
    replying(move || shared.session.open_sent(&sent.name, sent.frame_only, body.into())).await
}

async fn poll(State(shared): State<Arc<Shared>>, Query(seen): Query<Seen>) -> Response {
    Reply { activity: Some(shared.session.notifier.after(seen).await), ..Reply::default() }
        .into_bytes()
        .into_response()
}
