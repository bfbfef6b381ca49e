//! Exports in JSON whose records refer to each other: Slack, Signal and WeFlow.
