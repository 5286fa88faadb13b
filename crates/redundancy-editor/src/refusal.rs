//! What the page is told when something cannot be done.

use crate::reply::Reply;
use redundancy::{Error, ErrorKind};
use std::fmt;

/// The library's error, into which the editor's own convert too.
#[derive(Debug)]
pub(crate) struct Refusal(Error);

impl Refusal {
    pub(crate) fn into_reply(self) -> Reply {
        // A newer change has interrupted the work, so the page asks again.
        if self.0.kind() == ErrorKind::Cancelled {
            return Reply { stale: Some(true), ..Reply::default() };
        }
        let mut reply = Reply { error: Some(self.to_string()), ..Reply::default() };
        reply.hint = Some(self.0.hint());
        reply
    }
}

impl fmt::Display for Refusal {
    /// The page shows the name of the open model anyway, so only a reader's error needs its place.
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.kind() == ErrorKind::File {
            self.0.fmt(out)
        } else {
            out.write_str(self.0.message())
        }
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self(error)
    }
}

impl From<redundancy::model::Error> for Refusal {
    fn from(error: redundancy::model::Error) -> Self {
        Self(error.into())
    }
}

impl From<std::io::Error> for Refusal {
    fn from(error: std::io::Error) -> Self {
        Self(error.into())
    }
}

impl From<serde_json::Error> for Refusal {
    fn from(error: serde_json::Error) -> Self {
        Self(Error::input(error))
    }
}

impl From<String> for Refusal {
    fn from(message: String) -> Self {
        Self(Error::input(message))
    }
}

impl From<&str> for Refusal {
    fn from(message: &str) -> Self {
        Self(Error::input(message))
    }
}
