//! Encoding, decoding and matching the sample message by message, on one thread.
//!
//! Every codec is trained on the messages themselves beforehand, writes into a buffer that it
//! reuses, and is checked to give each message back.

use std::hint::black_box;
use std::time::Instant;

use anyhow::{Result, ensure};
use boghum::{B16Decoder, B16Encoder, Matcher, Pattern, Table, Trainer};
use onpair::search::{ContainsTable, contains};

use crate::report::{Measure, Report, geometric_mean, heading, row};
use crate::strings;
use crate::timing::median;
use crate::work::Work;

/// Work to time. It gives the seconds of the part that counts.
type Pass<'a> = Box<dyn FnMut() -> f64 + 'a>;

fn seconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

/// The median time of each pass, as they take turns.
fn medians<const N: usize>(mut passes: [Pass; N], runs: usize) -> [f64; N] {
    let turns: Vec<[f64; N]> =
        (0..runs.max(1)).map(|_| passes.each_mut().map(|pass| pass())).collect();
    std::array::from_fn(|pass| median(turns.iter().map(|turn| turn[pass]).collect()))
}

/// Each message's codes, end to end as in a column.
struct Column<T> {
    codes: Vec<T>,
    ends: Vec<usize>,
}

impl<T> Column<T> {
    fn new(texts: &[String], mut append: impl FnMut(&str, &mut Vec<T>)) -> Column<T> {
        let mut column = Column { codes: Vec::new(), ends: vec![0] };
        for text in texts {
            append(text, &mut column.codes);
            column.ends.push(column.codes.len());
        }
        column
    }

    fn rows(&self) -> impl Iterator<Item = &[T]> {
        self.ends.windows(2).map(|ends| &self.codes[ends[0]..ends[1]])
    }
}

fn encode_all(encoder: &mut B16Encoder, texts: &[String]) -> f64 {
    let mut units = Vec::new();
    seconds(|| {
        for text in texts {
            units.clear();
            encoder.encode(text, &mut units);
            black_box(&units);
        }
    })
}

pub fn run(work: &Work, report: &mut Report) -> Result<()> {
    let texts = &work.sample_texts()?[..];
    let slices: Vec<&[u8]> = texts.iter().map(String::as_bytes).collect();
    let bytes = slices.iter().map(|text| text.len()).sum::<usize>() as f64;
    let room = slices.iter().map(|text| text.len()).max().unwrap_or(0) * 2 + 1024;

    let mut trainer = Trainer::new(work.source.language());
    texts.iter().for_each(|text| trainer.add(text));
    let table = trainer.finish()?;
    let (mut encoder, decoder) = (B16Encoder::new(&table)?, B16Decoder::new(&table)?);
    let b16 = Column::new(texts, |text, units| encoder.encode(text, units));

    let symbols = fsst::Compressor::train(&slices);
    let fsst = Column::new(texts, |text, codes| codes.extend(symbols.compress(text.as_bytes())));
    let plain = Column::new(texts, |text, codes| codes.extend(text.bytes()));
    let offsets: Vec<u32> = plain.ends.iter().map(|&end| end as u32).collect();
    let onpair = onpair::compress(&plain.codes, &offsets, onpair::Config::default())?;
    let dictionary = zstd::dict::from_samples(&slices[..slices.len().min(20_000)], 110 << 10)?;
    let mut packer = zstd::bulk::Compressor::with_dictionary(3, &dictionary)?;
    let mut unpacker = zstd::bulk::Decompressor::with_dictionary(&dictionary)?;
    let zstd = Column::new(texts, |text, codes| {
        codes.extend(packer.compress(text.as_bytes()).unwrap_or_default())
    });

    for (((text, units), codes), frame) in
        texts.iter().zip(b16.rows()).zip(fsst.rows()).zip(zstd.rows())
    {
        let mut decoded = String::new();
        decoder.decode(units, &mut decoded)?;
        ensure!(decoded == *text && symbols.decompressor().decompress(codes) == text.as_bytes());
        ensure!(unpacker.decompress(frame, text.len())? == text.as_bytes());
    }

    let buffer = || Vec::<u8>::with_capacity(room);
    let (mut a, mut b, mut c, mut d, mut text) =
        (buffer(), buffer(), buffer(), buffer(), String::new());
    let fsst_decoder = symbols.decompressor();
    let passes: [Pass; 7] = [
        Box::new(|| {
            B16Encoder::new(&table).map_or(f64::NAN, |mut new| encode_all(&mut new, texts))
        }),
        Box::new(|| encode_all(&mut encoder, texts)),
        Box::new(|| {
            // SAFETY: the buffer has room for two bytes for each of the longest message's.
            seconds(|| {
                slices.iter().for_each(|text| {
                    _ = black_box(unsafe { symbols.compress_into(text, a.spare_capacity_mut()) })
                })
            })
        }),
        Box::new(|| {
            seconds(|| {
                slices
                    .iter()
                    .for_each(|text| _ = black_box(packer.compress_to_buffer(text, &mut b)))
            })
        }),
        Box::new(|| {
            seconds(|| {
                for units in b16.rows() {
                    text.clear();
                    _ = black_box((decoder.decode(units, &mut text), &text));
                }
            })
        }),
        Box::new(|| {
            seconds(|| {
                fsst.rows().for_each(|codes| {
                    _ = black_box(fsst_decoder.decompress_into(codes, c.spare_capacity_mut()))
                })
            })
        }),
        Box::new(|| {
            seconds(|| {
                zstd.rows()
                    .for_each(|frame| _ = black_box(unpacker.decompress_to_buffer(frame, &mut d)))
            })
        }),
    ];
    let [cold, warm, fsst_in, zstd_in, b16_out, fsst_out, zstd_out] =
        medians(passes, work.options.runs);

    heading("Message by message", &["Codec", "Size, of the text", "Encode MB/s", "Decode MB/s"]);
    let rate = |seconds: Option<f64>| {
        seconds.map_or(String::new(), |seconds| format!("{:.0}", bytes / seconds / 1e6))
    };
    let print = |name: &str, size: usize, encode, decode| {
        row([name.into(), format!("{:.3}", size as f64 / bytes), rate(encode), rate(decode)])
    };
    print("B16, a new encoder", b16.codes.len() * 2, Some(cold), Some(b16_out));
    print("B16, an encoder that has met the words", b16.codes.len() * 2, Some(warm), Some(b16_out));
    print("FSST", fsst.codes.len(), Some(fsst_in), Some(fsst_out));
    print("zstd -3 with a dictionary", zstd.codes.len(), Some(zstd_in), Some(zstd_out));
    print("OnPair, its codes packed in 12 bits", onpair.codes.len() * 3 / 2, None, None);
    let matching = match_rows(work, texts, &table, &b16, &onpair)?;
    println!(
        "\nMatching is {matching:.1} times as fast as OnPair's, as the geometric mean over twelve words."
    );
    report.figure("Encoding, against FSST", fsst_in / cold, Measure::Speed);
    report.figure("Decoding, against FSST", fsst_out / b16_out, Measure::Speed);
    report.figure("Matching, against OnPair", matching, Measure::Speed);
    Ok(())
}

/// Both sides compile the pattern inside the timed part.
fn match_rows(
    work: &Work,
    texts: &[String],
    table: &Table,
    b16: &Column<u16>,
    onpair: &onpair::Column<u32>,
) -> Result<f64> {
    let view = onpair.view();
    let mut ratios = Vec::new();
    for text in &strings::words(texts, 4..=30, 12) {
        let (pattern, mut own, mut theirs) = (Pattern::literal(text)?, 0, 0);
        let match_b16 = || {
            seconds(|| {
                let mut matcher = Matcher::new(table, &pattern);
                own = b16.rows().filter(|units| matcher.is_match(units)).count();
            })
        };
        let match_onpair = || {
            seconds(|| {
                let table = ContainsTable::new(text.as_bytes(), view.dict);
                theirs = (0..view.num_rows())
                    .filter(|&row| contains(view.row_codes(row), &table))
                    .count();
            })
        };
        let [b16, onpair] =
            medians([Box::new(match_b16), Box::new(match_onpair)], work.options.runs);
        ensure!(own == theirs, "{text}: boghum finds {own} and OnPair {theirs}");
        ratios.push(onpair / b16);
    }
    Ok(geometric_mean(ratios))
}
