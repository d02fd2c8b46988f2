//! The readers of XES and CSV.

use std::io::{Read, Write};

use flate2::Compression;
use flate2::write::GzEncoder;
use pomcert_check::claim::{LogWords, parse};
use pomcert_read::log;

/// The variants as `count×a b`, then the warnings; or the error.
fn read(bytes: impl Read, options: &str) -> String {
    let words: Vec<_> = format!("log {options}").split_whitespace().map(String::from).collect();
    let (flags, mut warnings) = (parse::<LogWords>(&words).unwrap().flags, Vec::new());
    let log = match log::read("log", bytes, &flags, &mut warnings) {
        Ok((log, _)) => log,
        Err(error) => return error.to_string(),
    };
    let variant = |(events, cases): &(Vec<u32>, u32)| {
        let labels: Vec<_> = events.iter().map(|&event| &log.labels[event as usize][..]).collect();
        format!("{cases}×{}", labels.join(" "))
    };
    log.variants
        .iter()
        .map(variant)
        .chain(warnings.into_iter().map(|warning| warning.text))
        .collect::<Vec<_>>()
        .join(", ")
}

fn text(text: &str, options: &str) -> String {
    read(text.as_bytes(), options)
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::best());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[track_caller]
fn assert_starts(found: String, start: &str) {
    assert!(found.starts_with(start), "{found}");
}

const CSV: &str = "Case ID,Activity,Complete Timestamp\n\
    1,zahlen,2024-01-13 10:00:00\n2,prüfen,2024-02-01 14:00:00\n1,prüfen,2024-01-02 09:30:00\n";

const XES: &str = r#"<?xml version="1.0"?>
<log xmlns="http://www.xes-standard.org/">
<global scope="event"><string key="concept:name" value="default"/></global>
<classifier name="Both" keys="concept:name 'who did'"/>
<trace><string key="concept:name" value="case"/>
<event><string key="concept:name" value="a &amp; b"><string key="concept:name" value="nested"/></string>
<string key="who did" value="x"/><string key="lifecycle:transition" value="START"/></event>
<event><string value="y" key="who did"/><string key="concept:name" value="c"/></event>
</trace><trace/>
</log>"#;

#[test]
fn a_table_reads_the_same_however_it_was_saved() {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    let pm4py = "case:concept:name,concept:name,time:timestamp";
    let header = |new: &str| CSV.replace("Case ID,Activity,Complete Timestamp", new);
    let texts = [
        CSV.replace(',', ";"),
        CSV.replace(',', "\t"),
        CSV.replace(',', " | "),
        CSV.replace('\n', "\r\n"),
        CSV.replace('\n', "\r"),
        CSV.replace('\n', ",\n,,\n \n"),
        CSV.replace("zahlen", " \"zahlen\"").replacen("ü", "u\u{308}", 1),
        format!("\u{feff}sep=,\nReport of a case,,\n\n{}", CSV.trim_end()),
        header(pm4py),
        header("case,event,completeTime"),
        header("CASE_ID ,ACTIVITY ,TIMESTAMP "),
        header("case,activity,date,time").replace(" 1", ",1").replace(" 0", ",0"),
    ];
    let bytes = [utf16(&format!("\u{feff}{CSV}")), gzip(CSV.as_bytes())];
    for file in texts.map(String::into_bytes).into_iter().chain(bytes) {
        assert_eq!(
            read(&file[..], ""),
            "1×prüfen, 1×prüfen zahlen",
            "{:?}",
            String::from_utf8_lossy(&file)
        );
    }
    let latin: Vec<u8> = CSV.chars().map(|c| c as u8).collect();
    assert_starts(read(&latin[..], ""), "1×prüfen, 1×prüfen zahlen, log: the file is not UTF-8");
}

#[test]
fn characters_may_span_the_pieces_of_a_stream() {
    let rows: String = (0..30_000).map(|case| format!("{case},😀é😀😀😀,1\n")).collect();
    let file = format!("case,activity,time\n{rows}");
    let utf16: Vec<_> = file.encode_utf16().flat_map(u16::to_be_bytes).collect();
    assert_eq!([text(&file, ""), read(&utf16[..], "")], ["30000×😀é😀😀😀"; 2]);
    assert_starts(text(&(file + "1,a,soon\n"), ""), "log:30002: cannot read the time `soon`");
}

#[test]
fn events_are_ordered_by_time_and_ties_by_row() {
    let order = |later: &str, earlier: &str, options: &str| {
        let rows = format!("case;activity;time\n1;c;{later}\n1;b;{earlier}\n1;a;{earlier}\n");
        text(&rows, options)
            .split(", log: in 1 case, events of equal time")
            .next()
            .unwrap()
            .to_owned()
    };
    for (later, earlier) in [
        ("2024-03-01T00:00:00", "2024-02-29 23:59:59.999"),
        ("2024-01-01T10:00:00Z", "2024-01-01T10:30:00+01:00"),
        ("2024-01-01 10:00:00 -0500", "2024-01-01 14:59 UTC"),
        ("2024/01/01 10:00:00.2", "2024/01/01 10:00:00,15"),
        ("01.02.2024 08:00", "13.01.2024 09:00"),
        ("2/1/2024 1:00 AM", "1/13/2024 1:00 PM"),
        ("1/13/2024 12:30 PM", "1/13/2024 12:45 am"),
        ("1 Feb 2024", "Wed, January 31, 2024 10:00"),
        ("01-Jan-00", "31-Dec-99"),
        ("31-JAN-24 01.00.00.000000 PM", "31-JAN-24 09.00.00.000000 AM"),
        ("30-12-2010:11.02", "30-12-2010:9.59"),
        ("31.1.2024 10.05", "31.1.2024 9.05"),
        ("20240131T090000Z", "20240131T093000+0100"),
        ("20240201000000", "20240131235959"),
        ("31JAN2024:10:00:00", "31JAN2024:09:00:00"),
        ("1022024", "31012024"),
        ("2024-10-27 02:10 CET", "2024-10-27 02:50 CEST"),
        ("2024-01-31 10:00 Europe/Berlin", "2024-01-31 09:00 Europe/Berlin"),
        ("2024-01-31T10:00+01:00[Europe/Berlin]", "2024-01-31T08:30Z"),
        ("Thu Feb 01 09:00:00 CET 2024", "Wed Jan 31 09:00:00 CET 2024"),
        ("1,000,000", "999,999"),
        ("240101", "131299"),
        ("45304.41", "9999,5"),
        ("03/03/2024", "02/02/2024"),
    ] {
        assert_eq!(order(later, earlier, ""), "1×b a c", "{later}");
    }
    assert_starts(
        order("01/02/2024", "02/01/2024", ""),
        "log:2: the date `01/02/2024` is ambiguous",
    );
    assert_starts(order("24/02/01", "24/01/13", ""), "log:2: the date `24/02/01` is ambiguous");
    assert_eq!(order("01/02/2024", "02/01/2024", "--dates day-first"), "1×b a c");
    assert_eq!(order("01/02/2024", "02/01/2024", "--dates month-first"), "1×c b a");
    assert_starts(order("13/01/2024", "01/13/2024", ""), "log:3: `01/13/2024` is not a date");
    assert_starts(order("2023-02-29", "2023-02-28", ""), "log:2: cannot read the time");
    assert_starts(order("2024-01-01 10:00Z", "2024-01-01 09:00", ""), "log:3: cannot order");
    assert_starts(order("2024-01-01 10:00 IST", "2024-01-01 09:00 UTC", ""), "log:3: cannot order");
    assert_starts(order("1,000", "999", ""), "log: a mark in the times may set off");
    assert_eq!(order("1,000", "999", "--time-format thousands"), "1×b a c");
    assert_eq!(order("1,000", "999", "--time-format decimal"), "1×c b a");
    assert_starts(order("01022024", "02012024", ""), "log:2: the date `01022024` is ambiguous");
    assert_eq!(order("010224", "020124", "--dates day-first"), "1×b a c");
    assert_eq!(order("9h05@2/Feb", "10h05@1/Feb", "--time-format %Hh%M@%d/%b"), "1×b a c");
    assert_eq!(order("1:00PM", "12:30am", "--time-format %I:%M%p"), "1×b a c");
    assert_starts(order("2", "1", "--time-format %Q"), "log: --time-format: `%Q` is none");
    assert_starts(order("2x", "1", "--time-format %d"), "log:2: cannot read the time `2x`");
}

#[test]
fn the_columns_of_completion_order_the_events() {
    for (header, later, earlier) in [
        ("Event Date,Event Time", "20240102,90000", "20240101,120000"),
        ("Date,Start Time", "2024-01-31,15:00", "2024-01-31,09:00"),
        ("Date,Start Time,Completion Time", "2024-01-31,8:00,15:00", "2024-01-31,9:00,10:00"),
        (
            "Start Time,Completion Time",
            "2024-01-31 8:00,2024-01-31 15:00",
            "2024-01-31 9:00,2024-01-31 10:00",
        ),
        ("Start Date,End Date", "2024-01-01,2024-01-09", "2024-01-02,2024-01-03"),
        (
            "start_date,start_time,end_date,end_time",
            "2024-01-01,1:00,2024-01-03,1:00",
            "2024-01-02,1:00,2024-01-02,2:00",
        ),
        ("EVENTTIME,_SORTING", "2024-01-01,20", "2024-01-01,10"),
        ("timestamp,case:opened", "2024-01-02,2023-01-01", "2024-01-01,2023-01-01"),
        ("time,note", "2,\"one,\ntwo, three, four, five\"", "1,x"),
    ] {
        let file = format!("case,activity,{header}\n1,b,{later}\n1,a,{earlier}\n");
        assert_eq!(text(&file, ""), "1×a b", "{header}");
    }
}

#[test]
fn an_order_that_rests_on_a_choice_has_a_caveat() {
    let two =
        "case,activity,timestamp,Booked\n1,a,2024-01-01,2024-02-02\n1,b,2024-01-02,2024-02-01\n";
    assert_starts(text(two, ""), "1×a b, log: the column `Booked` is not used");
    assert_eq!(text(two, "--timestamp timestamp"), "1×a b");
    assert!(text(&two.replace("timestamp", "x"), "").ends_with("--timestamp, such as `Booked`"));
    let tie = |rows: &str, options| text(&format!("case,activity,time,n\n{rows}"), options);
    assert_eq!(tie("1,a,1,1\n1,b,1,2\n1,c,2,3\n", ""), "1×a b c");
    assert_starts(
        tie("1,c,2,3\n1,b,1,2\n1,a,1,1\n", ""),
        "1×b a c, log: in 1 case, events of equal",
    );
    assert_eq!(tie("1,c,2,3\n1,b,1,2\n1,a,1,1\n", "--sorting n"), "1×a b c");
}

#[test]
fn a_lifecycle_is_found_or_named_and_may_be_missing() {
    let file =
        "case,activity,time,lifecycle_id\n1,a,1,start\n1,a,2,complete\n1,b,3,NA\n2,c,1,start\n";
    assert_eq!(text(file, "--lifecycle complete"), "1×, 1×a b");
    let other = file.replace("lifecycle_id", "Phase");
    assert_starts(text(&other, "--lifecycle complete"), "log:1: --lifecycle needs a column");
    assert_eq!(text(&other, "--lifecycle complete --lifecycle-column phase"), "1×, 1×a b");
    let nan = XES.replace(
        r#"<string key="lifecycle:transition" value="START""#,
        r#"<float key="lifecycle:transition" value="nan""#,
    );
    assert_eq!(text(&nan, "--lifecycle complete"), "1×, 1×a & b c");
}

#[test]
fn a_key_with_blanks_is_matched_against_the_globals() {
    let bare = XES
        .replace("'who did'", "who did")
        .replace("</global>", r#"<string key="who did"/></global>"#);
    assert_eq!(text(&bare, "--classifier both"), "1×, 1×a & b+x c+y");
}

#[test]
fn a_header_that_is_too_far_down_is_refused_with_the_limit() {
    assert!(text(&("title\n".repeat(51) + CSV), "").ends_with("rows above the header is 50"));
}

#[test]
fn columns_can_be_named() {
    let file = "Order,Step,Phase,Lifecycle\n7,b,x,start\n7,a,y,complete\n";
    assert_starts(text(file, ""), "log:1: found no column for the case; name it with --case");
    assert_starts(text(file, "--case order --activity Stop"), "log:1: --activity: no column");
    let named = |more: &str| text(file, &format!("--case order --activity Step {more}"));
    assert_starts(named("--activity Phase"), "1×b+x a+y, log: found no column of times");
    assert_starts(named("--lifecycle complete"), "1×a, ");
    assert_starts(named("--lifecycle done"), "log: no event has the lifecycle done");
}

#[test]
fn a_faulty_table_is_refused_with_its_line() {
    for (rows, error) in [
        ("", "log: the log has no case"),
        ("1,a,1,x\n\n\n1,a\n", "log:5: the row `1,a` ends before the column time"),
        ("1,a, b,1,x\n", "log:2: the row has 5 fields"),
        (",a,1,x\n", "log:2: the case id is empty"),
        ("1, ,1,x\n", "log:2: the activity is empty"),
        ("1,a,,x\n", "log:2: the event has no time"),
        ("1,a,1,\"big\n1,b,2,5\" pipe\n", "log:2: a stray quote makes a value of the row `1,b,2,5"),
        ("1,a,1,\"x\n1,b,2,y\n1,c,3,5\"\n", "log:2: a stray quote"),
        ("1,a,1,\"x\n1,b,2,y\n", "log:2: a quote is never closed"),
    ] {
        assert_starts(text(&format!("case,activity,time,note\n{rows}"), ""), error);
    }
    assert_starts(text("", ""), "log: the file holds no log");
    assert_starts(
        text("case,Activity,activity\n1,a,b\n", ""),
        "log:1: the columns Activity, activity",
    );
}

#[test]
fn xes_is_read_by_name_classifier_or_lifecycle() {
    assert_starts(text(XES, ""), "1×, 1×a & b c, log: events of the lifecycles complete, start");
    assert_eq!(text(XES, "--classifier both"), "1×, 1×a & b+x c+y");
    assert_eq!(read(&gzip(XES.as_bytes())[..], "--lifecycle complete"), "1×, 1×c");
    assert_eq!(text(XES, "--classifier x"), "log:5: the log has no classifier x; it has Both");
    assert_starts(text(XES, "--activity cost"), "log:7: this event has no attribute cost");
    assert_starts(text(XES, "--case x"), "log: --case does not apply");
}

#[test]
fn faulty_xes_is_refused_with_its_line() {
    let packed = gzip(XES.as_bytes());
    assert_starts(read(&packed[..packed.len() - 4], ""), "log: cannot read the file");
    assert_starts(text(XES.trim_end_matches("</log>"), ""), "log:10: the file ends before");
    assert_starts(text(&XES.replace("</trace>", "</case>"), ""), "log:9: ");
    assert_starts(text(&XES.replace("&amp;", "&bomb;"), ""), "log:6: ");
    assert_starts(text(&XES.replace("<trace/>", "<event/>"), ""), "log:9: this event is not");
    assert_starts(text(&format!("{XES}<log/>"), ""), "log:10: the file goes on");
    assert_starts(text("<pnml/>", ""), "log:1: this XML is not an XES log");
    assert_starts(text(&format!("<log>{}", "<a>".repeat(600)), ""), "log:1: elements nest");
}

#[test]
fn a_gzip_bomb_is_refused_after_its_first_megabytes() {
    for (start, filler) in [("<log>", b' '), ("<log a=\"", b'x'), ("case,activity\n1,", b'x')] {
        let bomb = [gzip(start.as_bytes()), gzip(&[filler; 1 << 20]).repeat(10_000)].concat();
        let mut rest = &bomb[..];
        assert!(read(&mut rest, "").contains("limit of 16 MiB without an event"));
        assert!(rest.len() > bomb.len() / 100 * 99);
    }
}
