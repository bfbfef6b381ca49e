//! Zip, tar and bzip2 files, and the finding of whole exports in them.
#![no_main]

use boghum_fuzz::import::{import_holds, samples, seed_with};

/// The first byte of a header's checksum, and the size of a header.
const CHECKSUM: usize = 148;
const BLOCK: usize = 512;

/// Some of the samples' folders, as tar files.
fn tar_files() -> [Vec<u8>; 4] {
    ["signal-export-1/Erkin", "maildir-dot-folders-1", "tg-account-folder", "google-chat-1"].map(
        |folder| {
            let mut builder = tar::Builder::new(Vec::new());
            let root = samples().join("exports").join(folder);
            for path in boghum_fuzz::import::files_in(&root) {
                builder.append_path_with_name(&path, path.strip_prefix(&root).unwrap()).unwrap();
            }
            builder.into_inner().unwrap()
        },
    )
}

/// Discord's data package, whose names lie in files of their own.
fn discord_package() -> Vec<u8> {
    let mut builder = tar::Builder::new(Vec::new());
    for (path, text) in [
        ("a/user.json", r#"{"id":"7","username":"ana"}"#),
        ("m/index.json", r#"{"1":"tea"}"#),
        ("m/c1/messages.csv", "ID,Timestamp,Contents,Attachments\n2,2020-03-01 09:30:00,a,\n"),
    ] {
        let mut header = tar::Header::new_ustar();
        header.set_size(text.len() as u64);
        builder.append_data(&mut header, path, text.as_bytes()).unwrap();
    }
    builder.into_inner().unwrap()
}

fn seeds() -> Vec<Vec<u8>> {
    tar_files().into_iter().chain([discord_package()]).collect()
}

/// Puts the checksums of a tar file's headers right, so that changes to them reach the reader.
fn with_checksums(data: &[u8]) -> Vec<u8> {
    let mut data = data.to_vec();
    let start = data.iter().skip(1).position(|&byte| byte == b'\n').map_or(0, |at| at + 2);
    for block in
        data[start..].chunks_exact_mut(BLOCK).filter(|block| block[257..].starts_with(b"ustar"))
    {
        block[CHECKSUM..CHECKSUM + 8].fill(b' ');
        let sum: u32 = block.iter().map(|&byte| u32::from(byte)).sum();
        block[CHECKSUM..CHECKSUM + 7].copy_from_slice(format!("{sum:06o}\0").as_bytes());
    }
    data
}

libfuzzer_sys::fuzz_target!(init: seed_with(&["zip", "tgz", "bz2", "gz"], "a.tar", &seeds()), |data: &[u8]| {
    import_holds(&with_checksums(data));
});
