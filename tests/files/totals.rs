//! Rows of totals, which are known by their arithmetic.

use crate::support::*;
use itertools::Itertools;
use report_core::{Options, Output, prelude::*};

#[derive(Record)]
struct Loose {
    date: Option<Date>,
    name: Option<String>,
    amount: Option<Decimal>,
}

/// The table in each format that people lay out.
fn in_each_format(text: &str) -> Vec<Sample> {
    let table = text.lines().map(|line| line.split(',').collect_vec()).collect_vec();
    let mut samples = vec![csv(text)];
    if cfg!(feature = "fixed-width") {
        let line = |row: &Vec<&str>| row.iter().map(|cell| format!("{cell:24}")).join("");
        samples.push(file("data.prn", table.iter().map(line).join("\n")));
    }
    if cfg!(feature = "spreadsheet") {
        let mut book = rust_xlsxwriter::Workbook::new();
        let sheet = book.add_worksheet();
        for (row, cells) in (0..).zip(&table) {
            for (column, cell) in (0..).zip(cells) {
                match cell.parse::<f64>() {
                    Ok(number) => sheet.write(row, column, number).unwrap(),
                    Err(_) => sheet.write(row, column, *cell).unwrap(),
                };
            }
        }
        samples.push(file("book.xlsx", book.save_to_buffer().unwrap()));
    }
    samples
}

#[track_caller]
fn sum(input: DataFile<Sale>) -> (Decimal, String) {
    let (total, warnings) = total(input);
    (total.parse().unwrap(), warnings.join("\n"))
}

fn number(text: &str) -> Decimal {
    text.parse().unwrap()
}

/// Asserts that the table is refused at `line`, and that both ways to leave its totals out work.
#[track_caller]
fn is_refused(text: &str, line: usize, expected: &str) {
    let place = format!(" {line}: ");
    for sample in in_each_format(text) {
        refused(sample.sales(), &[&place, "totals", ".skip_totals()", "--skip-totals"]);
        assert_eq!(sum(sample.sales().skip_totals()), (number(expected), "".into()), "{text}");
        let (total, warnings) = sum(sample.sales().skip_bad_rows());
        assert!(total == number(expected) && warnings.contains(&place), "{total} {warnings}");
        let (total, warnings) = sum(sample.sales().skip_footer(0));
        assert!(total != number(expected) && warnings.is_empty(), "{total} {warnings}");
    }
}

#[test]
fn a_sum_in_a_mostly_empty_or_labelled_row_is_refused() {
    for last in [
        ",,150.00",
        "Transactions Total,,150.00",
        "Total,-,150.00",
        "--,--,150.00",
        "Yhteenveto,,150.00",
        ",合计,150.00",
        "*,,150.00",
        "2024-01-31,TOTAL:,150.00",
    ] {
        let top = "Date,Name,Amount\n2024-01-15,Pens,100.00\n2024-01-16,Ink,50.00";
        is_refused(&format!("{top}\n{last}\n"), 4, "150");
    }
    is_refused("Name,Amount\n文具,100.00\n墨水,50.00\n合计,150.00\n", 4, "150");
    is_refused("Name,Quantity,Amount\nAAA,10,100\nBBB,5,50\nAccount Total,,150\n", 4, "150");
    is_refused("Id,Name,Amount\n1,A,100\n2,B,20\n,,120\n3,C,7\n", 4, "127");
}

#[test]
fn a_refused_row_that_might_be_a_record_is_not_left_out_silently() {
    for (text, expected) in [
        ("Name,Ref,Amount\nInvoice,A1,1200.50\nCredit,A2,-50.25\nPayment,,1150.25\n", "1150.25"),
        ("Name,Amount\nShell,120.10\nBP,231.20\nTotal,77.15\n", "351.3"),
        ("Shop,Name,Amount\nShell,A,1\nBP,B,2\nTotal Wine,,77\nEsso,C,1\n", "4"),
        ("Name,Amount\nCrest,5\nColgate,120\nColgate Total,3\nElmex,1\n", "126"),
    ] {
        for sample in in_each_format(text) {
            refused(sample.sales(), &[" 4: ", "--skip-totals"]);
            let (total, warnings) = sum(sample.sales().skip_totals());
            assert_eq!(total, number(expected), "{text}");
            assert!(warnings.contains(" 4: ") && warnings.contains("left out"), "{text}");
        }
    }
}

#[test]
fn the_rows_that_are_not_named_are_counted() {
    let group = |at| format!("A,Rome,{at}00.25\nB,Oslo,7.50\nRegion {at},,{at}07.75\n");
    let sample = csv(format!("Name,Town,Amount\n{}", (1..=25).map(group).join("")));
    let (_, warnings) = total(sample.sales().skip_totals());
    assert_eq!(warnings.len(), 11, "{warnings:?}");
    assert!(warnings[10].ends_with("25 rows that may be totals were left out in all"));
}

#[test]
fn coarse_rounding_does_not_hide_totals() {
    for (text, expected) in [
        (
            "Name,Kind,Amount\nA,Fund,33.3%\nB,Fund,33.3%\nC,Bond,33.3%\nAll funds total,,100.0%",
            "0.999",
        ),
        ("Name,Kind,Amount\nA,Fund,33%\nB,Fund,33%\nC,Bond,33%\n,,100%", "0.99"),
        ("Name,Kind,Amount\nA,Fund,120\nB,Fund,231\nC,Bond,77\n,,429", "428"),
    ] {
        is_refused(text, 5, expected);
    }
}

#[test]
fn a_running_balance_is_no_sum() {
    #[derive(Record)]
    struct Entry {
        balance: Decimal,
    }
    report!(struct Balances {}, main_file = Entry, columns = [balance]);
    for text in [
        "Name,Amount,Balance\nA,19.99,19.99\nB,19.99,39.98\nC,19.99,59.97\nD,4.50,64.47\n",
        "Name,Paid,Balance\nA,24.50,-24.50\nB,9.99,-34.49\nC,24.50,-58.99\n",
    ] {
        for sample in in_each_format(text) {
            let input = sample.of::<Entry>().skip_totals();
            let summary = Balances.run(input, Output::null(), Options::new()).unwrap();
            assert_eq!(
                (summary.rows as usize, summary.warnings),
                (text.lines().count() - 1, vec![])
            );
        }
    }
}

#[test]
fn two_sums_are_no_balance_and_a_heading_is_no_sum() {
    #[derive(Record)]
    struct Entry {
        debit: Option<Decimal>,
        credit: Option<Decimal>,
    }
    report!(struct Entries {}, main_file = Entry, columns = [debit, credit]);
    let top = "Name,Town,Debit,Credit\nA,Rome,100.25,60\nB,Oslo,50,40.25\n";
    refused(csv(format!("{top}All,,150.25,100.25\n")).of::<Entry>(), &["line 4", "totals"]);
    let headed = csv(format!("{top}Total Wine,,,\nC,Bern,1,2\n"));
    let summary = Entries.run(headed.of::<Entry>(), Output::null(), Options::new()).unwrap();
    assert_eq!((summary.rows, summary.warnings), (4, vec![]));
}

#[test]
fn a_parents_rows_can_all_be_read_as_data() {
    #[derive(Record)]
    #[record(table = "limits")]
    struct Limit {
        code: String,
        amount: Decimal,
    }
    #[derive(Record)]
    struct Card {
        code: String,
        #[record(relate = code)]
        limit: Limit,
    }
    let sample = csv("code\nC\n");
    let limits = "code,note,amount\nA,x,100.25\nB,y,50.50\nC,,150.75\n";
    std::fs::write(sample.folder.path().join("limits.csv"), limits).unwrap();
    refused(sample.of::<Card>(), &["limits.csv", "--skip-footer 0"]);
    let cards = collect(sample.of::<Card>().skip_footer(0)).unwrap();
    assert_eq!(cards[0].limit.amount, number("150.75"));
}

#[test]
fn other_figures_need_not_add_up_and_the_sum_may_be_rounded() {
    #[derive(Record)]
    struct Holding {
        price: Option<f64>,
        share: Decimal,
        amount: Decimal,
    }
    let text = "Name,Kind,Price,Share,Amount\nA,Fund,2.5,10%,33.33\nB,Bond,4.5,30%,33.33\n\
        C,Fund,5,20%,33.33\nPortfolio total,,4,20%,100.00\n";
    is_refused(text, 5, "99.99");
    for sample in in_each_format(text) {
        refused(sample.of::<Holding>(), &[" 5: ", "--skip-totals"]);
        assert_eq!(rows(sample.of::<Holding>().skip_totals()).len(), 3);
    }
}

#[test]
fn totals_are_found_above_a_footnote_and_among_rules() {
    for sample in in_each_format("Name,Amount\nPens,100.00\nInk,50.00\nTotal,150.00\nPrinted,\n") {
        refused(sample.sales().skip_footer(1), &[" 4: ", "--skip-totals"]);
        refused(sample.of::<Sale>(), &[" 4: "]);
        assert_eq!(sum(sample.sales().skip_footer(1).skip_totals()).0, number("150"));
    }
    let ruled = csv("--------------------\n|Name|Plant|  Amount|\n|------------------|\n\
        |A-1 |1000 | 1.200,50 |\n|A-2 |1000 |    50,00-|\n|*   |     | 1.150,50 |\n--------------\n");
    let (total, warnings) = sum(ruled.sales().skip_bad_rows());
    assert!(total == number("1150.50") && warnings.contains("line 6"), "{total} {warnings}");
}

#[test]
fn subtotals_under_headings_are_found_with_optional_fields() {
    let sample = csv("Example Co\n\n,Date,Name,Amount\nSupplies,,,\n,01/21/2019,Acme,100.00\n\
        ,01/22/2019,Acme,200.00\nTotal for Supplies,,,$300.00\nRent,,,\n,01/23/2019,Beta,50.00\n\
        Total for Rent,,,$50.00\nFees,,,\n,01/24/2019,Bank,5.00\n,01/25/2019,Bank,-5.00\n\
        Total for Fees,,,$0.00\n\n\"Accrual Basis Monday, April 1, 2019\",,,\n");
    refused(sample.of::<Loose>(), &["line 7", "--skip-totals"]);
    for input in [sample.of::<Loose>().skip_totals(), sample.of().skip_bad_rows()] {
        let amounts = collect(input).unwrap().into_iter().filter_map(|row| row.amount);
        assert_eq!(amounts.map(|n| n.to_string()).join(" "), "100.00 200.00 50.00 5.00 -5.00");
    }
}

#[test]
fn nested_totals_are_found_at_any_depth_and_length() {
    let (mut text, mut all) = (String::from("Date,Name,Amount\n"), 0);
    for region in 0..40 {
        let mut of_region = 0;
        for town in 0..[45, 0, 1, 3][region % 4] {
            let amounts = (0..=town % 3).map(|row| 101 + region * 7 + town * 3 + row).collect_vec();
            text.extend(amounts.iter().map(|amount| format!("2024-01-15,Ada,{amount}\n")));
            let of_town: usize = amounts.iter().sum();
            text += &format!("Town {town},,{of_town}\n");
            of_region += of_town;
        }
        text += &format!("2024-01-16,Office,17\nRegion {region},,{}\n", of_region + 17);
        all += of_region + 17;
    }
    for sample in in_each_format(&format!("{text},,{all}\n")) {
        assert_eq!(sum(sample.sales().skip_totals()).0, all.into());
    }
}

#[test]
fn totals_are_found_far_down_and_in_any_spelling() {
    for (delimiter, cell, last) in
        [(',', "12.25", "61250.00"), (';', "12,25 €", "61.250,00 €"), (';', "(12.25)", "-61,250")]
    {
        let rows = |count| format!("Ada;Rome;{cell}\n").repeat(count);
        let text = format!("name;town;amount\n{}Everyone;;{last}\n{}", rows(5000), rows(200));
        let sample = csv(text.replace(';', &delimiter.to_string()));
        refused(sample.sales(), &["line 5002", "--skip-totals"]);
        assert_eq!(sum(sample.sales().skip_totals()).0.abs(), number("63700"));
    }
    let open = csv("name;town;amount\nA;Rome;1.200\nB;Oslo;300\n;;1.500\nC;Bern;0,5\n");
    assert_eq!(sum(open.sales().skip_totals()).0, number("1500.5"));
}

#[test]
fn a_row_that_may_be_totals_is_named_in_a_warning() {
    for (text, line, as_data, without) in [
        ("Name,Amount\nPens,100\nInk,50\nKokku,150\n", 4, "300", "150"),
        ("Id,Name,Amount\n1,A,10\n2,B,20\n,,30\n3,C,7\n", 4, "67", "37"),
        ("Name,Town,Amount\nA,Rome,0\nB,Oslo,50.50\nAll,,50.50\n", 4, "101", "50.5"),
        ("Name,Town,Amount\nA,Rome,120\nB,Oslo,231\nAll,,352\n", 4, "703", "351"),
        ("Name,Town,Amount\nA,Rome,1\nB,Oslo,2\nAccount Total,--,900\n", 4, "903", "3"),
        ("Name,Amount\nA,3\nB,4\nC,5\nEverything,12\n", 5, "24", "12"),
        ("Name,Amount\nA,100\nB,50\nNorth,150\nC,70\nD,40\nSouth,110\n", 4, "520", "260"),
        ("Name,Amount\nA,100\nNorth,100\nC,70\nD,40\nSouth,110\nAll,210\n", 3, "630", "210"),
        ("Name,Town,Amount\nA,Rome,100\nA,Oslo,50\nA,,150\nB,Bern,7\n", 4, "307", "157"),
        ("Name,Town,Amount\nA,Rome,100.25\nB,Oslo,50.50\nAll,Any,150.75\n", 4, "301.5", "150.75"),
    ] {
        for sample in in_each_format(text) {
            let (total, warnings) = sum(sample.sales());
            assert_eq!(total, number(as_data), "{text}");
            for part in [&format!(" {line}: "), "read as data", "--skip-totals"] {
                assert!(warnings.contains(part), "{text}{warnings}");
            }
            let (total, warnings) = sum(sample.sales().skip_totals());
            assert!(total == number(without) && warnings.contains("left out"), "{text}{total}");
            assert_eq!(sum(sample.sales().skip_footer(0)), (number(as_data), "".into()));
        }
    }
}

#[test]
fn a_doubtful_row_or_a_bad_one_does_not_hide_the_totals() {
    let chance = csv("Name,Town,Amount\nA,Rome,100\nB,Oslo,50\nC,,150\nD,Bern,7\n,,307\n");
    refused(chance.sales(), &["line 6", "--skip-totals"]);
    let bad = csv("Name,Town,Amount\nA,Rome,100\nB,Oslo,5O\nC,Bern,7\n,,157\n");
    assert!(sum(bad.sales().skip_bad_rows()).1.contains("line 5"));
}

#[test]
fn a_row_that_matches_by_chance_is_data() {
    for (text, expected) in [
        ("Name,Amount\nA,10\nB,20\nC,30\n", "60"),
        ("Name,Amount\nA,100\nB,200\nC,300\nD,50\n", "650"),
        ("Name,Amount\nA,99.95\nA,99.95\n", "199.9"),
        ("Name,Amount\nA,99.95\nB,99.95\nC,99.95\n", "299.85"),
        ("Name,Amount\nA,0\nB,0\nC,0\n,0\n", "0"),
        ("Name,Amount\nA,-25\nB,25\nC,75.25\nD,75.25\nE,1\n", "151.5"),
        ("Name,Amount\nA,25.75\nB,-25.75\nC,0\n", "0"),
        ("Id,Name,Amount\n1,A,100\n2,B,200\n3,C,300\n", "600"),
        ("Name,Town,Amount\nA,Rome,100\nB,Rome,200\nC,Rome,300\n", "600"),
        ("Date,Name,Amount\n2024-01-15,A,10.25\n2024-01-15,B,20.50\n2024-01-16,C,30.75\n", "61.5"),
        ("Date,Name,Amount\n2024-01-15,A,10\n2024-01-16,B,20\n2024-01-17,Total Wine,30\n", "60"),
        ("Date,Name,Amount\n2024-01-15,Pens,100\n,Ink,100\n2024-01-16,Pads,5\n", "205"),
    ] {
        for sample in in_each_format(text) {
            for input in [sample.sales(), sample.sales().skip_totals()] {
                assert_eq!(sum(input), (number(expected), "".into()), "{text}");
            }
        }
    }
}

#[test]
fn labelled_totals_that_do_not_add_up_are_left_out_too() {
    let sample = csv("name,amount\nUK,1\nUK Total,5\nUS,2\nSubtotal,7\nTotal,99\n");
    refused(sample.sales(), &["line 3", "--skip-totals"]);
    assert_eq!(rows(sample.sales().skip_totals()), ["UK|1", "US|2"]);
}
