//! Trains a table on a program's own messages, saves it, and sends a datagram with it.

use boghum::{DatagramDecoder, DatagramEncoder, Language, Table, Trainer};

fn notice(order: usize) -> String {
    let state = ["has been shipped", "is waiting for payment", "was delivered"][order % 3];
    let depot = ["Kashgar", "Almaty", "Bishkek", "Tashkent"][order % 4];
    format!("Your order {order} {state}. Questions? Contact the {depot} warehouse.")
}

fn main() -> boghum::Result<()> {
    let mut trainer =
        Trainer::new(Language::Undetermined).with_id(200).with_comment("Order notices");
    (0..2000).for_each(|order| trainer.add(&notice(order)));

    // Data can be decoded only with the table that encoded it, so keep this text for good.
    let tsv = trainer.finish()?.to_tsv();
    let table = Table::from_tsv(&tsv)?;

    let (message, mut datagram) = (notice(48_151), Vec::new());
    DatagramEncoder::new(&table).encode(&message, &mut datagram);

    let mut received = String::new();
    DatagramDecoder::new().with_table(&table).decode(&datagram, &mut received)?;
    assert_eq!(received, message);
    println!("{received}\n{} bytes became {}", message.len(), datagram.len());
    Ok(())
}
