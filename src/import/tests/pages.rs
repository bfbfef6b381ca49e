//! Exports as web pages: Telegram and VK.
