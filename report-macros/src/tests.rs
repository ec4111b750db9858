//! The macros on input that is cut short or jumbled, as an editor sends it.

use proc_macro2::{Group, TokenStream, TokenTree};
use quote::quote;

type Macro = fn(TokenStream) -> TokenStream;

fn samples() -> [(Macro, TokenStream); 6] {
    let report = quote! {
        /// About.
        #[derive(Default)]
        pub struct Sales<'a, T: Copy> where T: Send {
            #[parameter] pub year: Option<i16>,
            rest: &'a [T],
        },
        title = "Sales",
        main_file = Pair::<'a, T>,
        index = [country { ignore_case, collate: "da" }, order.customer, day { down, key: |row| row.day.year() }],
        constrain = |row| self.year.is_none_or(|year| row.year == year) && (1..=5).contains(&row.n),
        breaks = [country { new_page, order_by: net { down }, top: 5, having: |at| at.count > 1 }, customer],
        columns = [
            day { title: "Date", mask: "dd mmm yyyy", align: Left, style: |row| Style::new(), link: |row| row.url },
            net { value: |row| row.net(), round: 2, mask: "#,##0.00", total: Sum },
            share { share_of: net, within: country },
            balance { value: |row| row.net(), running: 1 },
        ],
        totals = [n { total: CountDistinct::<u32>, when: |row| row.n > 1 }, each { ratio: net / n }],
        summary = country,
        on_selection = |row| -> Result<Selection, E> { Ok(Selection::Keep) },
        on_sub_total(customer) = |out, at| if at.count > 1 { return; } else { out.totals(at.key) },
        on_page_top = |out, at: AtPage<'_, Self>| match at.page { 1 => Ok(()), _ => Err(self.year) },
    };
    let walk = quote! {
        DataFile<Customer> mut row in "a.csv", 2, index = [name { down }],
        constrain = row.balance > limit && matches!(row.n, 1 | 2), { limit += 1; }
    };
    let record = quote! {
        #[record(table = "orders")]
        struct Order { #[record(rename = "Id", default = 1)] id: u32, #[record(relate(id = key))] parent: Option<Parent> }
    };
    [
        (crate::report::expand, report),
        (crate::for_each::expand, walk),
        (crate::record::derive, record),
        (
            crate::record::derive_field_type,
            quote!(
                enum Status {
                    #[record(rename = "O")]
                    Open,
                    Shut,
                }
            ),
        ),
        (crate::picture::expand, quote!(out, "a ___ __/__/____", at.row.a, f(b, c))),
        (crate::value::expand_mask, quote!("0.0%")),
    ]
}

/// Every stream that `edit` makes of one group of `stream`, at any depth.
fn edits(
    stream: &TokenStream,
    edit: &mut impl FnMut(&[TokenTree], usize) -> Vec<TokenTree>,
) -> Vec<TokenStream> {
    let tokens: Vec<TokenTree> = stream.clone().into_iter().collect();
    let mut all: Vec<TokenStream> = Vec::new();
    for (at, token) in tokens.iter().enumerate() {
        all.push(edit(&tokens, at).into_iter().collect());
        if let TokenTree::Group(group) = token {
            for inner in edits(&group.stream(), edit) {
                let mut changed = tokens.clone();
                changed[at] = Group::new(group.delimiter(), inner).into();
                all.push(changed.into_iter().collect());
            }
        }
    }
    all
}

#[test]
fn no_macro_panics_on_input_that_is_cut_or_jumbled() {
    let mut seed = 1u64;
    let mut random = |below: usize| {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (seed >> 33) as usize % below
    };
    for (expand, whole) in samples() {
        // The one error in the sound report waits for a missing feature.
        assert!(expand(whole.clone()).to_string().matches("compile_error").count() <= 1, "{whole}");
        let cut = edits(&whole, &mut |tokens, at| tokens[..at].to_vec());
        let without_one =
            edits(&whole, &mut |tokens, at| [&tokens[..at], &tokens[at + 1..]].concat());
        let swapped = edits(&whole, &mut |tokens, at| {
            let mut tokens = tokens.to_vec();
            let other = random(tokens.len());
            tokens.swap(at, other);
            tokens
        });
        for input in [cut, without_one, swapped].concat() {
            assert!(!expand(input).is_empty());
        }
    }
}

#[test]
fn a_half_typed_handler_is_expanded_with_the_rest() {
    let expansion = crate::report::expand(quote! {
        struct Sales {},
        main_file = Line,
        on_body = |out, at| at.row.,
        on_sub_total_1 = |out, at| { out.text(at.totals.); },
        breaks = [country],
        on_total = |out, _| out.text("still here"),
    });
    let text = expansion.to_string().replace(' ', "");
    assert!(!text.contains("compile_error"));
    for part in
        ["typeRow=Line", "letat=__at;let_=at.row.;", "out.text(at.totals.);", "\"stillhere\""]
    {
        assert!(text.contains(part), "{part}");
    }
}

#[test]
fn every_key_is_rust_syntax_so_that_rustfmt_formats_it() {
    let as_rust = |input: syn::parse::ParseStream<'_>| {
        input.parse::<syn::ItemStruct>()?;
        input.parse::<syn::Token![,]>()?;
        input.parse_terminated(<syn::Expr as syn::parse::Parse>::parse, syn::Token![,])
    };
    let [(_, report), ..] = samples();
    assert_eq!(syn::parse::Parser::parse2(as_rust, report).map(|keys| keys.len()).ok(), Some(11));
}
