//! An address label with a barcode for each customer: `labels [INPUT] [--used N] --output labels.pdf`.

use report_core::{blocks::*, cli::Program, prelude::*};

#[derive(Record)]
#[record(table = "customers")]
struct Customer {
    customer_id: String,
    company_name: String,
    address: String,
    postal_code: String,
    city: String,
    country: String,
}

report!(
    /// Address labels, fourteen to a sheet of A4.
    #[derive(Default)]
    struct AddressLabels {
        /// How many labels of the first sheet have been used.
        #[parameter]
        used: usize,
    },
    main_file = Customer,
    index = [country, postal_code],
    labels = Labels::grid(2, 7)
        .size(mm(99.1), mm(38.1))
        .pitch(mm(101.6), mm(38.1))
        .padding(mm(5.0))
        .skip(self.used),
    on_body = |out, at| {
        let to = at.row;
        let mut row = out.row();
        let mut address = row.block(Fill).height(mm(28.0)).vertical_align(VerticalAlign::Middle);
        address.text(&to.company_name).bold().size(10.0);
        address.text(&to.address);
        address.text(format!("{} {}", to.postal_code, to.city).trim());
        address.text(to.country.to_uppercase());
        let code = Barcode::code128(&to.customer_id).width(mm(33.0)).height(mm(12.0));
        row.block(Fit).vertical_align(VerticalAlign::Middle).barcode(&code);
    },
);

fn main() -> std::process::ExitCode {
    let sample = concat!(env!("CARGO_MANIFEST_DIR"), "/data/shop");
    Program::new(AddressLabels::default).default_input(sample).run()
}
