//! WhatsApp, LINE and IRC logs.
