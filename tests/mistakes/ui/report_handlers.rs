#![allow(dead_code, unused_imports)]
include!("sale.in");

report!(
    struct R {
        pages: u32,
        log: Vec<u32>,
    },
    main_file = Sale,
    breaks = [region],
    on_starting_report = |out| {},
    on_body = |out| {},
    on_total = "Total",
    on_sub_header_1 = |at, out| {},
    on_sub_total_1 = |out, at| out.text(at.page),
    on_no_data = |out| out.detail(),
    on_page_top = |_, _| self.pages += 1,
    on_page_header = |_, at| self.log.push(at.page),
    on_page_footer = |out, at| out.text(&at.row.city),
    on_page_bottom = |out, _| out.new_page(),
);

fn main() {
    // The report still works as one, so nothing more is reported here.
    R { pages: 0, log: Vec::new() }.to_text(Vec::<Sale>::new()).ok();
}
