//! The parameters that several routes take.

use std::fmt::Display;
use std::ops::Range;

use axum::extract::rejection::QueryRejection;
use axum::http::StatusCode;
use boghum::{Order, Zone};
use serde::Deserialize;

use crate::serve::answer::Refusal;

/// The most items in a list of an answer.
pub const MAX_ITEMS: usize = 100;

pub type Asked<P> = Result<axum::extract::Query<P>, QueryRejection>;

/// Declares the parameters of a route that runs a query: those that say which, and then its own.
/// serde cannot refuse unknown fields in a struct that is flattened from two.
macro_rules! query_parameters {
    (struct $name:ident { $($field:ident: $type:ty,)* }) => {
        #[derive(serde::Deserialize)]
        #[serde(deny_unknown_fields)]
        pub struct $name {
            q: Option<String>,
            r#where: Option<String>,
            tz: Option<String>,
            #[serde(default)]
            prefix: bool,
            #[serde(default)]
            any: bool,
            $($field: $type,)*
        }

        impl $name {
            fn zone(&self) -> Result<boghum::Zone, Refusal> {
                super::parameters::zone(self.tz.as_deref())
            }

            fn query(&self) -> Result<boghum::Query, Refusal> {
                let zone = self.zone()?;
                let parse = |text: &str| boghum::Query::parse_in(text, &zone);
                let typed = match self.q.as_deref() {
                    Some(text) if self.any => Some(boghum::Query::any(text)),
                    Some(text) if self.prefix => Some(parse(text)?.unfinished()),
                    text => text.map(parse).transpose()?,
                };
                let within = self.r#where.as_deref().map(parse).transpose();
                let within = within.map_err(|error| super::parameters::bad(format!("where: {error}")))?;
                let query = typed.into_iter().chain(within).reduce(boghum::Query::and);
                query.ok_or_else(|| super::parameters::bad("missing field `q`"))
            }
        }
    };
}
pub(super) use query_parameters;

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum SortParameter {
    Relevance,
    Date,
    Oldest,
}

impl From<SortParameter> for Order {
    fn from(sort: SortParameter) -> Order {
        match sort {
            SortParameter::Relevance => Order::Relevance,
            SortParameter::Date => Order::Date,
            SortParameter::Oldest => Order::Oldest,
        }
    }
}

pub fn bad(cause: impl Display) -> Refusal {
    Refusal::new(StatusCode::BAD_REQUEST, format!("bad parameter: {cause}"))
}

pub fn zone(name: Option<&str>) -> Result<Zone, Refusal> {
    name.map_or(Ok(Zone::default()), str::parse).map_err(|error| bad(format!("tz: {error}")))
}

pub fn at_most(name: &str, value: usize, limit: usize) -> Result<usize, Refusal> {
    if value > limit {
        return Err(bad(format!("{name} may be at most {limit}")));
    }
    Ok(value)
}

/// The places in a list that `offset` and `limit` ask for.
pub fn places(offset: Option<usize>, limit: Option<usize>) -> Result<Range<usize>, Refusal> {
    let (offset, limit) = (offset.unwrap_or(0), at_most("limit", limit.unwrap_or(20), MAX_ITEMS)?);
    Ok(offset..offset.saturating_add(limit))
}
