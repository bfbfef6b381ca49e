//! What other programs export from iMessage, Signal, WeChat and QQ as text.
