//! Does the archive hold this message already?

mod provenance;

pub(crate) use provenance::Provenance;
