//! Containers: decompressing, verifying and grep agree on any bytes, and any file comes back.
#![no_main]

use std::sync::LazyLock;

use boghum::{Codebook, DictionaryTrainer, Framing, compress, decompress, verify_compressed};
use boghum_fuzz::{TABLES, TEXT, grep_agrees, seed};

const HEADER: usize = 16;
/// Where the header names the original's encoding, which is 0 for UTF-8.
const ENCODING: usize = 7;

static CODEBOOKS: LazyLock<[Codebook; 3]> = LazyLock::new(|| {
    let mut trainer = DictionaryTrainer::new();
    trainer.add(&TEXT.repeat(3)).unwrap();
    [TABLES[0].clone().into(), TABLES[1].clone().into(), trainer.finish().unwrap().into()]
});

fn seeds() -> Vec<Vec<u8>> {
    let utf16 = format!("\u{FEFF}{TEXT}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let files: [Vec<u8>; 4] =
        [TEXT.into(), utf16, [TEXT.as_bytes(), b"\xFF"].concat(), b"xyz".into()];
    let mut seeds = Vec::new();
    for (choice, codebook) in (0..).zip(&*CODEBOOKS) {
        for file in &files {
            let mut bytes = vec![choice];
            compress(&file[..], &mut bytes, codebook, Framing::Container).unwrap();
            seeds.extend([bytes, [&[choice + 3], &file[..]].concat()]);
        }
    }
    seeds
}

/// Puts every checksum right, so that a mutation reaches what they guard. Gives the number of
/// containers, unless the bytes end inside one.
fn mend(mut bytes: &mut [u8]) -> Option<usize> {
    let mut containers = 0;
    while !bytes.is_empty() {
        let (mut checksum, mut length, mut is_end) = (crc32fast::Hasher::new(), HEADER, false);
        loop {
            checksum.update(bytes.split_off_mut(..length)?);
            bytes.split_off_mut(..4)?.copy_from_slice(&checksum.clone().finalize().to_be_bytes());
            if is_end {
                break;
            }
            is_end = *bytes.first()? == 0;
            length = match is_end {
                true => 1,
                false => 9 + u32::from_be_bytes(*bytes.get(5..)?.first_chunk()?) as usize,
            };
        }
        containers += 1;
    }
    Some(containers)
}

libfuzzer_sys::fuzz_target!(init: seed(seeds()), |data: &[u8]| {
    let Some((&choice, bytes)) = data.split_first() else { return };
    let (codebook, mut restored) = (&CODEBOOKS[usize::from(choice % 3)], Vec::new());
    if choice % 6 >= 3 {
        let mut file = Vec::new();
        compress(bytes, &mut file, codebook, Framing::Container).unwrap();
        decompress(&file[..], &mut restored, Some(codebook), Framing::Container).unwrap();
        return assert_eq!(restored, bytes);
    }
    let mut file = bytes.to_vec();
    let containers = mend(&mut file);
    let read = decompress(&file[..], &mut restored, Some(codebook), Framing::Container);
    let verified = verify_compressed(&file[..], Some(codebook));
    if file.starts_with(b"\x89BGM") {
        let length = read.is_ok().then_some(restored.len() as u64);
        assert_eq!(verified.ok().map(|stats| stats.original_bytes), length);
    }
    let is_plain = read.is_ok() && containers == Some(1) && file[ENCODING] == 0;
    grep_agrees(&file, Some(codebook), str::from_utf8(&restored).ok().filter(|_| is_plain));
});
