//! `boghum serve`, asked over its own socket.
#![cfg(feature = "cli")]

mod command;
mod guard;
mod imports;
mod limits;
mod routes;
mod server;
