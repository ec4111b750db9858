//! The calls of one session on a Spark Connect server.

use super::{address::Address, protocol::*};
use crate::error::{Error, ErrorKind, Result};
use prost::Message;
use std::{sync::Arc, time::Duration};
use tokio::time::timeout;
use tonic::{
    Code, Request, Status, Streaming,
    client::Grpc,
    transport::{Channel, ClientTlsConfig, Endpoint},
};
use tonic_prost::ProstCodec;

const CONNECT_TIMEOUT: Duration = Duration::from_secs(30);
/// How long a server gets to take a call that only tidies up.
pub(super) const CLOSE_TIMEOUT: Duration = Duration::from_secs(2);
/// A server that has gone without a word is found out after a few of these.
const KEEPALIVE: Duration = Duration::from_secs(20);
/// The bytes of an answer that may wait unread. The connection's own limit is out of reach, so that
/// an answer that waits never holds up another.
const WINDOW: u32 = 2 << 20;

#[derive(Clone)]
pub(super) struct Client {
    channel: Channel,
    address: Arc<Address>,
    session: String,
}

pub(super) fn new_id() -> String {
    uuid::Uuid::new_v4().to_string()
}

impl Client {
    pub async fn connect(address: Address) -> Result<Self> {
        let channel = match timeout(CONNECT_TIMEOUT, open_channel(&address)).await {
            Ok(channel) => channel.map_err(|error| innermost(&error)),
            Err(_) => Err(format!("no answer in {} seconds", CONNECT_TIMEOUT.as_secs())),
        };
        let unreachable = |why| {
            Error::new(
                ErrorKind::Database,
                format_args!("cannot connect to Spark at {}: {why}", address.server),
            )
        };
        let (channel, session) =
            (channel.map_err(unreachable)?, address.session.clone().unwrap_or_else(new_id));
        Ok(Self { channel, address: Arc::new(address), session })
    }

    fn caller(&self) -> (String, Option<User>) {
        (self.session.clone(), Some(User { id: self.address.user.clone() }))
    }

    /// A call that has one response is a stream of one.
    async fn call<A: Message + 'static, B: Message + Default + 'static>(
        &self,
        method: &str,
        message: A,
    ) -> Result<Streaming<B>> {
        let mut grpc = Grpc::new(self.channel.clone()).max_decoding_message_size(usize::MAX);
        grpc.ready().await.map_err(|error| lost(&innermost(&error)))?;
        let path =
            format!("/spark.connect.SparkConnectService/{method}").parse().map_err(Error::other)?;
        let request =
            Request::from_parts(self.address.headers.clone(), Default::default(), message);
        let response = grpc.server_streaming(request, path, ProstCodec::default()).await;
        Ok(response.map_err(|status| self.failure(&status))?.into_inner())
    }

    /// Nothing is lost if it fails.
    async fn tidy(&self, method: &str, message: impl Message + 'static) {
        let call =
            async { self.call::<_, Empty>(method, message).await.ok()?.message().await.ok() };
        timeout(CLOSE_TIMEOUT, call).await.ok();
    }

    pub async fn columns(&self, plan: Plan) -> Result<Vec<Column>> {
        let ((session, user), client) = (self.caller(), self.address.client.clone());
        let request = AnalyzeRequest {
            session,
            user,
            client,
            schema: Some(SchemaRequest { plan: Some(plan) }),
        };
        let mut answer = self.call::<_, AnalyzeResponse>("AnalyzePlan", request).await?;
        let answer = answer.message().await.map_err(|status| self.failure(&status))?;
        let columns = answer.and_then(|answer| answer.schema?.schema?.columns);
        columns
            .map(|columns| columns.fields)
            .ok_or_else(|| lost("the server did not describe the table"))
    }

    /// Only an operation that can be attached again ends with a mark that it is complete.
    pub async fn execute(&self, operation: &str, plan: Plan) -> Result<Streaming<ExecuteResponse>> {
        let ((session, user), client) = (self.caller(), self.address.client.clone());
        let options =
            vec![RequestOption { reattach: Some(ReattachOptions { reattachable: true }) }];
        self.call(
            "ExecutePlan",
            ExecuteRequest {
                session,
                user,
                plan: Some(plan),
                client,
                options,
                operation: operation.into(),
            },
        )
        .await
    }

    pub async fn reattach(
        &self,
        operation: &str,
        last_response: Option<String>,
    ) -> Result<Streaming<ExecuteResponse>> {
        let (session, user) = self.caller();
        self.call(
            "ReattachExecute",
            ReattachRequest { session, user, operation: operation.into(), last_response },
        )
        .await
    }

    pub async fn interrupt(&self, operation: &str) {
        let (session, user) = self.caller();
        self.tidy(
            "Interrupt",
            InterruptRequest { session, user, scope: ONE_OPERATION, operation: operation.into() },
        )
        .await;
    }

    /// Lets the server forget an operation's answer.
    pub async fn release(&self, operation: &str) {
        let (session, user) = self.caller();
        self.tidy(
            "ReleaseExecute",
            ReleaseRequest { session, user, operation: operation.into(), all: Some(Empty {}) },
        )
        .await;
    }

    /// Ends the session, unless others have made it.
    pub async fn close(&self) {
        let (session, user) = self.caller();
        if self.address.session.is_none() {
            self.tidy("ReleaseSession", ReleaseSessionRequest { session, user }).await;
        }
    }

    pub fn failure(&self, status: &Status) -> Error {
        // The lines after the first are the plan, or the server's stack.
        let mut said = status
            .message()
            .trim()
            .lines()
            .next()
            .unwrap_or(status.code().description())
            .to_string();
        if let Some(token) =
            self.address.headers.get("authorization").and_then(|header| header.to_str().ok())
        {
            said = said.replace(token.strip_prefix("Bearer ").unwrap_or(token), "***");
        }
        match (status.code(), std::error::Error::source(status)) {
            (_, Some(cause)) => lost(&innermost(cause)),
            (Code::Unavailable, _) => lost(&said),
            (Code::Unauthenticated, _) => Error::new(
                ErrorKind::Database,
                format_args!("Spark wants a valid `token`: {said:.500}"),
            ),
            _ => Error::new(ErrorKind::Database, format_args!("Spark says: {said:.500}")),
        }
    }
}

async fn open_channel(address: &Address) -> Result<Channel, tonic::transport::Error> {
    let scheme = if address.uses_tls { "https" } else { "http" };
    let mut endpoint = Endpoint::from_shared(format!("{scheme}://{}", address.server))?
        .tcp_keepalive(Some(KEEPALIVE))
        .tcp_keepalive_interval(Some(KEEPALIVE))
        .tcp_keepalive_retries(Some(3))
        .connect_timeout(CONNECT_TIMEOUT)
        .initial_stream_window_size(WINDOW)
        .initial_connection_window_size(i32::MAX.unsigned_abs());
    if address.uses_tls {
        endpoint = endpoint.tls_config(ClientTlsConfig::new().with_native_roots())?;
    }
    endpoint.connect().await
}

pub(super) fn lost(why: &str) -> Error {
    Error::new(ErrorKind::Database, format_args!("the connection to Spark was lost: {why}"))
}

/// The errors around it say no more than "transport error".
fn innermost(mut error: &(dyn std::error::Error + 'static)) -> String {
    while let Some(cause) = error.source() {
        error = cause;
    }
    error.to_string()
}
