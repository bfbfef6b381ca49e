//! How does a user's file become messages?
