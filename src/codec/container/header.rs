//! What a container says about itself.

use std::fmt;

use crate::codec::datagram::unknown_table;
use crate::codec::encoding::Encoding;
use crate::codec::{Codebook, damaged};
use crate::error::{Error, ErrorKind, Result};
use crate::table::{Scheme, Table};

/// The first bytes of a container. No text in UTF-8 begins with 89.
pub(in crate::codec) const MAGIC: [u8; 4] = *b"\x89BGM";
const VERSION: u8 = 1;
const NGRAM: u8 = 3;
const ENCODINGS: [Encoding; 3] = [Encoding::Utf8, Encoding::Utf16Le, Encoding::Utf16Be];

/// What tells one codebook from another.
#[derive(Clone, Copy)]
struct Identity {
    scheme: u8,
    id: u8,
    fingerprint: u64,
}

impl Identity {
    fn of(codebook: &Codebook) -> Identity {
        match codebook {
            Codebook::Table(table) => {
                let scheme = if table.scheme() == Scheme::B16 { 1 } else { 2 };
                Identity { scheme, id: table.id(), fingerprint: table.fingerprint() }
            }
            Codebook::Dictionary(dictionary) => {
                Identity { scheme: NGRAM, id: 0, fingerprint: dictionary.fingerprint() }
            }
        }
    }
}

impl fmt::Display for Identity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.scheme {
            NGRAM => f.write_str("the n-gram dictionary")?,
            _ => f.write_str(&Table::label_of(self.id))?,
        }
        write!(f, " of fingerprint {:016x}", self.fingerprint)
    }
}

pub(super) struct ContainerHeader {
    identity: Identity,
    pub(super) encoding: Encoding,
}

impl ContainerHeader {
    /// Its length after the magic number and the version.
    pub(super) const BYTES: usize = 11;

    /// The whole header, but for its checksum.
    pub(super) fn bytes(codebook: &Codebook, encoding: Encoding) -> Vec<u8> {
        let Identity { scheme, id, fingerprint } = Identity::of(codebook);
        [&MAGIC[..], &[VERSION, scheme, id, encoding as u8], &fingerprint.to_be_bytes()].concat()
    }

    pub(super) fn check_version(version: u8) -> Result<()> {
        match version {
            VERSION => Ok(()),
            0 => Err(damaged("the header is damaged")),
            _ => Err(Error::new(
                ErrorKind::Version,
                format!(
                    "the file is in format version {version}, and this boghum reads version \
                     {VERSION}: use a newer boghum"
                ),
            )),
        }
    }

    pub(super) fn parse(bytes: [u8; ContainerHeader::BYTES]) -> Result<ContainerHeader> {
        let [scheme, id, encoding, fingerprint @ ..] = bytes;
        let identity = Identity { scheme, id, fingerprint: u64::from_be_bytes(fingerprint) };
        match ENCODINGS.get(usize::from(encoding)) {
            Some(&encoding) if (1..=NGRAM).contains(&scheme) => {
                Ok(ContainerHeader { identity, encoding })
            }
            _ => Err(damaged("the header names an unknown scheme or encoding")),
        }
    }

    /// The codebook that the data needs: the one given, or else a built-in one.
    pub(super) fn codebook(&self, given: Option<&Codebook>) -> Result<Codebook> {
        let needed = self.identity;
        let refuse = |why: String| Err(Error::new(ErrorKind::Table, why));
        let codebook = match given {
            Some(given) => given.clone(),
            None if needed.scheme == NGRAM => {
                return refuse(format!(
                    "it was compressed with {needed}: give that with ‹codebook›"
                ));
            }
            None => {
                Table::builtin_with_id(needed.id).ok_or_else(|| unknown_table(needed.id))?.into()
            }
        };
        let found = Identity::of(&codebook);
        // Only the codes decide, so a table that was given another ID since still opens the file.
        if (found.scheme, found.fingerprint) != (needed.scheme, needed.fingerprint) {
            return refuse(format!("wrong table: it was compressed with {needed}, not {found}"));
        }
        Ok(codebook)
    }
}
