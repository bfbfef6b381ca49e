//! `boghum serve`, asked over its own socket.
#![cfg(feature = "cli")]

mod browsing;
mod command;
mod export;
mod guard;
mod imports;
mod limits;
mod narrowing;
mod routes;
mod server;
