//! The messages of Spark Connect, with only the fields that a reader needs.
//!
//! A `oneof` is written as its optional fields, which are the same on the wire.

use prost::{Message, bytes::Bytes};

/// The scope of an [`InterruptRequest`] that names its operation.
pub(super) const ONE_OPERATION: i32 = 3;

/// One whose content is of no interest.
#[derive(Clone, PartialEq, Message)]
pub(super) struct Empty {}

#[derive(Clone, PartialEq, Message)]
pub(super) struct User {
    #[prost(string, tag = "1")]
    pub id: String,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct Plan {
    #[prost(message, optional, tag = "1")]
    pub root: Option<Relation>,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct Relation {
    #[prost(message, optional, tag = "1")]
    pub common: Option<Empty>,
    #[prost(message, optional, tag = "10")]
    pub sql: Option<Sql>,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct Sql {
    #[prost(string, tag = "1")]
    pub query: String,
    #[prost(message, repeated, tag = "5")]
    pub arguments: Vec<Expression>,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct Expression {
    #[prost(message, optional, tag = "1")]
    pub literal: Option<Literal>,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct Literal {
    #[prost(message, optional, tag = "1")]
    pub null: Option<DataType>,
    #[prost(bool, optional, tag = "3")]
    pub boolean: Option<bool>,
    #[prost(int64, optional, tag = "7")]
    pub long: Option<i64>,
    #[prost(double, optional, tag = "11")]
    pub double: Option<f64>,
    #[prost(message, optional, tag = "12")]
    pub decimal: Option<DecimalLiteral>,
    #[prost(string, optional, tag = "13")]
    pub string: Option<String>,
    #[prost(int32, optional, tag = "16")]
    pub days: Option<i32>,
    #[prost(int64, optional, tag = "18")]
    pub microseconds: Option<i64>,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct DecimalLiteral {
    #[prost(string, tag = "1")]
    pub value: String,
    #[prost(int32, optional, tag = "2")]
    pub precision: Option<i32>,
    #[prost(int32, optional, tag = "3")]
    pub scale: Option<i32>,
}

/// One field is set.
#[derive(Clone, PartialEq, Message)]
pub(super) struct DataType {
    #[prost(message, optional, tag = "1")]
    pub null: Option<Empty>,
    #[prost(message, optional, tag = "2")]
    pub binary: Option<Empty>,
    #[prost(message, optional, tag = "3")]
    pub boolean: Option<Empty>,
    #[prost(message, optional, tag = "4")]
    pub byte: Option<Empty>,
    #[prost(message, optional, tag = "5")]
    pub short: Option<Empty>,
    #[prost(message, optional, tag = "6")]
    pub integer: Option<Empty>,
    #[prost(message, optional, tag = "7")]
    pub long: Option<Empty>,
    #[prost(message, optional, tag = "8")]
    pub float: Option<Empty>,
    #[prost(message, optional, tag = "9")]
    pub double: Option<Empty>,
    #[prost(message, optional, tag = "10")]
    pub decimal: Option<DecimalType>,
    #[prost(message, optional, tag = "11")]
    pub string: Option<StringType>,
    #[prost(message, optional, tag = "12")]
    pub padded: Option<Empty>,
    #[prost(message, optional, tag = "14")]
    pub date: Option<Empty>,
    #[prost(message, optional, tag = "15")]
    pub timestamp: Option<Empty>,
    #[prost(message, optional, tag = "16")]
    pub timestamp_ntz: Option<Empty>,
    #[prost(message, optional, tag = "21")]
    pub columns: Option<Columns>,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct DecimalType {
    #[prost(int32, optional, tag = "1")]
    pub scale: Option<i32>,
    #[prost(int32, optional, tag = "2")]
    pub precision: Option<i32>,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct StringType {
    #[prost(string, tag = "2")]
    pub collation: String,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct Columns {
    #[prost(message, repeated, tag = "1")]
    pub fields: Vec<Column>,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct Column {
    #[prost(string, tag = "1")]
    pub name: String,
    #[prost(message, optional, tag = "2")]
    pub data_type: Option<DataType>,
    #[prost(bool, tag = "3")]
    pub nullable: bool,
    #[prost(string, tag = "4")]
    pub metadata: String,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct AnalyzeRequest {
    #[prost(string, tag = "1")]
    pub session: String,
    #[prost(message, optional, tag = "2")]
    pub user: Option<User>,
    #[prost(string, tag = "3")]
    pub client: String,
    #[prost(message, optional, tag = "4")]
    pub schema: Option<SchemaRequest>,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct SchemaRequest {
    #[prost(message, optional, tag = "1")]
    pub plan: Option<Plan>,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct AnalyzeResponse {
    #[prost(message, optional, tag = "2")]
    pub schema: Option<SchemaResponse>,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct SchemaResponse {
    #[prost(message, optional, tag = "1")]
    pub schema: Option<DataType>,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct ExecuteRequest {
    #[prost(string, tag = "1")]
    pub session: String,
    #[prost(message, optional, tag = "2")]
    pub user: Option<User>,
    #[prost(message, optional, tag = "3")]
    pub plan: Option<Plan>,
    #[prost(string, tag = "4")]
    pub client: String,
    #[prost(message, repeated, tag = "5")]
    pub options: Vec<RequestOption>,
    #[prost(string, tag = "6")]
    pub operation: String,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct RequestOption {
    #[prost(message, optional, tag = "1")]
    pub reattach: Option<ReattachOptions>,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct ReattachOptions {
    #[prost(bool, tag = "1")]
    pub reattachable: bool,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct ExecuteResponse {
    #[prost(message, optional, tag = "2")]
    pub batch: Option<ArrowBatch>,
    #[prost(string, tag = "13")]
    pub id: String,
    #[prost(message, optional, tag = "14")]
    pub complete: Option<Empty>,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct ArrowBatch {
    #[prost(int64, tag = "1")]
    pub row_count: i64,
    #[prost(bytes = "bytes", tag = "2")]
    pub data: Bytes,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct ReattachRequest {
    #[prost(string, tag = "1")]
    pub session: String,
    #[prost(message, optional, tag = "2")]
    pub user: Option<User>,
    #[prost(string, tag = "3")]
    pub operation: String,
    #[prost(string, optional, tag = "5")]
    pub last_response: Option<String>,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct ReleaseRequest {
    #[prost(string, tag = "1")]
    pub session: String,
    #[prost(message, optional, tag = "2")]
    pub user: Option<User>,
    #[prost(string, tag = "3")]
    pub operation: String,
    #[prost(message, optional, tag = "5")]
    pub all: Option<Empty>,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct InterruptRequest {
    #[prost(string, tag = "1")]
    pub session: String,
    #[prost(message, optional, tag = "2")]
    pub user: Option<User>,
    #[prost(int32, tag = "4")]
    pub scope: i32,
    #[prost(string, tag = "6")]
    pub operation: String,
}

#[derive(Clone, PartialEq, Message)]
pub(super) struct ReleaseSessionRequest {
    #[prost(string, tag = "1")]
    pub session: String,
    #[prost(message, optional, tag = "2")]
    pub user: Option<User>,
}
