//! CSV files as people save them.

use std::fs;
use std::path::Path;

use chrono::{NaiveDate, NaiveDateTime, NaiveTime};
use keyquery_datafusion::{Engine, Error, ErrorKind};
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use crate::parquet::assert_error;
use crate::shipments::Speed;

#[derive(Serialize, Deserialize, Debug, PartialEq)]
struct Sale {
    sale_id: u8,
    item: String,
    price: Option<Decimal>,
    day: NaiveDate,
    speed: Option<Speed>,
    paid: bool,
}

const PLAIN: &str = "\
sale_id,item,price,day,speed,paid
1,\"Pen, blue\",2.5,2024-03-31,slow,true
2,,,2024-04-01,,false
3,NA,0.125,2024-04-02,express,true
";

fn sales() -> Vec<Sale> {
    let sale = |sale_id, item: &str, price, day: &str, speed| Sale {
        sale_id,
        item: item.into(),
        price,
        day: day.parse().unwrap(),
        speed,
        paid: sale_id != 2,
    };
    vec![
        sale(1, "Pen, blue", Some(Decimal::new(25, 1)), "2024-03-31", Some(Speed::Slow)),
        sale(2, "", None, "2024-04-01", None),
        sale(3, "NA", Some(Decimal::new(125, 3)), "2024-04-02", Some(Speed::Express)),
    ]
}

async fn read(engine: &Engine, path: &Path) -> Result<Vec<Sale>, Error> {
    let mut sales = engine.csv::<Sale>(path).await?.lazy_query().all().await?;
    sales.sort_by_key(|sale| sale.sale_id);
    Ok(sales)
}

async fn read_text(engine: &Engine, text: impl AsRef<[u8]>) -> Result<Vec<Sale>, Error> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("sales.txt"), text).unwrap();
    read(engine, &folder.path().join("sales.txt")).await
}

#[tokio::test]
async fn on_the_local_engine() {
    check(&Engine::local()).await;
}

pub async fn check(engine: &Engine) {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let delimited = |by: &str| PLAIN.replace(',', by).replace(&format!("Pen{by}"), "Pen,");
    let spellings = [
        PLAIN.to_owned(),
        format!("\u{feff}{}", PLAIN.replace('\n', "\r\n")),
        PLAIN.replace('\n', "\r"),
        format!("\n{}", PLAIN.replace('\n', "\n\n").trim_end()),
        format!("{PLAIN},,,,,\n,,,,,\n"),
        delimited(";"),
        delimited("\t"),
        PLAIN.replace("sale_id,item", "Sale ID, ITEM ").replace("true", "TRUE"),
        PLAIN.replace("2,,,2024-04-01,,", " 2 , , NA ,2024-04-01,NULL,"),
        PLAIN.replace('\n', ",\"an extra\ncolumn\"\n"),
    ];
    for text in spellings {
        assert_eq!(read_text(engine, &text).await.unwrap(), sales(), "{text:?}");
    }

    let lines: Vec<_> = PLAIN.lines().collect();
    fs::write(folder.join("a.csv"), lines[..3].join("\n")).unwrap();
    fs::write(
        folder.join("b.CSV"),
        "paid;speed;day;price;item;sale_id\ntrue;express;2024-04-02;0.125;NA;3",
    )
    .unwrap();
    fs::write(folder.join("c.csv"), lines[0]).unwrap();
    assert_eq!(read(engine, folder).await.unwrap(), sales());
}

#[tokio::test]
async fn a_mistake_is_named_with_its_line() {
    use ErrorKind::{File, Schema};

    let engine = Engine::local();
    let mistakes: [(&str, &str, _, &[&str]); 12] = [
        ("3,NA", "300,NA", Schema, &["sales.txt", "line 4", "\"300\"", "`sale_id`", "`u8`"]),
        ("2,,", "NA,,", Schema, &["line 3", "`Option`"]),
        ("2.5", "\"2,5\"", Schema, &["line 2", "`Option<Decimal>`", "decimal point"]),
        ("2024-04-01", "01/04/2024", Schema, &["line 3", "2024-03-31"]),
        ("2024-04-01", "2024-04-01 23:00:00", Schema, &["line 3", "`NaiveDate`"]),
        ("slow", "Slow", Schema, &["line 2", "express, slow"]),
        ("price", "cost", Schema, &["no column `price`", "\"cost\""]),
        ("sale_id", "Sales of 2024\nsale_id", Schema, &["first line must be the header"]),
        ("speed", "item", Schema, &["`item` more than once"]),
        (",false", "", File, &["line 3 has 5 cells"]),
        ("false", "\"false", Schema, &["line 3"]),
        ("3,NA", "3, \"NA\"", File, &["line 4", "space before the quote"]),
    ];
    for (from, to, kind, parts) in mistakes {
        assert_error(read_text(&engine, PLAIN.replace(from, to)).await, kind, parts);
    }
    for (line_end, line) in [("\r\n", "line 4 "), ("\r", "line 4 "), ("\n\n", "line 7 ")] {
        let text = PLAIN.replace("3,NA", "x,NA").trim_end().replace('\n', line_end);
        assert_error(read_text(&engine, text).await, Schema, &[line]);
    }
    let open_quote = PLAIN.replace('\n', ",\n").replace("false,", "false,\"");
    assert_error(read_text(&engine, open_quote).await, File, &["line 3", "never closed"]);
    let utf16: Vec<_> = PLAIN.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_error(read_text(&engine, utf16).await, File, &["UTF-16"]);
    let latin1: Vec<_> = PLAIN.bytes().map(|byte| if byte == b'N' { 0xd1 } else { byte }).collect();
    assert_error(read_text(&engine, latin1).await, File, &["line 4 is not UTF-8"]);
    assert_error(read_text(&engine, "").await, Schema, &["empty"]);
}

#[tokio::test]
async fn times_are_never_guessed() {
    #[derive(Serialize, Deserialize, Debug)]
    struct Shift {
        opens: NaiveTime,
        start: NaiveDateTime,
    }
    let (engine, folder) = (Engine::local(), tempfile::tempdir().unwrap());
    let read = async |row: &str| {
        fs::write(folder.path().join("shifts.csv"), format!("opens,start\n{row}")).unwrap();
        engine.csv::<Shift>(folder.path()).await?.lazy_query().first().await
    };
    let shift = read("09:30,2024-03-31 08:00:00.5").await.unwrap().unwrap();
    assert_eq!(format!("{} {}", shift.opens, shift.start), "09:30:00 2024-03-31 08:00:00.500");
    assert_error(read("0930,2024-03-31 08:00:00").await, ErrorKind::Schema, &["`opens`"]);
    assert_error(read("09:30,2024-03-31T08:00:00+02:00").await, ErrorKind::Schema, &["offset"]);
}
