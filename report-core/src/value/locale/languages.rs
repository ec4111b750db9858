//! The languages that every build knows.

use super::{Locale, Words};

pub(super) struct Language {
    pub code: &'static str,
    /// Regions with their decimal and group marks. The first serves a tag that names none.
    marks: &'static [(&'static str, char, char)],
    months: &'static str,
    short_months: &'static str,
    days: &'static str,
    short_days: &'static str,
    /// In the order in which [`Language::words`] names them.
    words: &'static str,
}

impl Language {
    /// `None` for a region that is not listed, since its marks could be the other way round.
    pub fn locale(&self, region: &str) -> Option<Locale> {
        let serves = |regions: &str| region.is_empty() || regions.split(' ').any(|r| r == region);
        let &(_, decimal_mark, group_mark) = self.marks.iter().find(|marks| serves(marks.0))?;
        Some(Locale {
            language: self.code.into(),
            decimal_mark,
            group_mark,
            months: list(self.months, ' '),
            short_months: list(self.short_months, ' '),
            days: list(self.days, ' '),
            short_days: list(self.short_days, ' '),
            words: self.words(),
            beside_day: self
                .months
                .split(' ')
                .zip(months_beside_day(self.code).split_whitespace())
                .map(|(alone, form)| (alone.into(), form.into()))
                .collect(),
        })
    }

    pub fn tags(&self) -> impl Iterator<Item = String> {
        let regions = self.marks.iter().flat_map(|marks| marks.0.split(' '));
        regions.map(|region| format!("{}-{region}", self.code))
    }

    #[rustfmt::skip]
    pub fn words(&self) -> Words {
        let [
            page, page_of, total, grand_total, continued, carried_forward, brought_forward,
            others, none, no_data, contents, yes, no, am, pm, opening_balance,
        ] = list(self.words, '|');
        Words {
            page, page_of, total, grand_total, continued, carried_forward, brought_forward,
            others, none, no_data, contents, yes, no, am, pm, opening_balance,
        }
    }
}

fn months_beside_day(code: &str) -> &'static str {
    match code {
        "fi" => {
            "tammikuuta helmikuuta maaliskuuta huhtikuuta toukokuuta kesäkuuta heinäkuuta elokuuta \
             syyskuuta lokakuuta marraskuuta joulukuuta"
        }
        "pl" => {
            "stycznia lutego marca kwietnia maja czerwca lipca sierpnia września października \
                 listopada grudnia"
        }
        _ => "",
    }
}

fn list<const N: usize>(text: &str, separator: char) -> [String; N] {
    let mut items = text.split(separator);
    std::array::from_fn(|_| items.next().unwrap_or_default().into())
}

const NO_BREAK_SPACE: char = '\u{a0}';

pub(super) static LANGUAGES: &[Language] = &[
    Language {
        code: "da",
        marks: &[("DK", ',', '.')],
        months: "januar februar marts april maj juni juli august september oktober november \
                 december",
        short_months: "jan feb mar apr maj jun jul aug sep okt nov dec",
        days: "mandag tirsdag onsdag torsdag fredag lørdag søndag",
        short_days: "man tir ons tor fre lør søn",
        words: "Side {}|Side {} af {}|I alt {}|I alt|{} (fortsat)|Transport|Overført|Øvrige|\
                (ingen)|Ingen data|Indhold|Ja|Nej|AM|PM|Primosaldo",
    },
    Language {
        code: "de",
        marks: &[("DE AT LU BE", ',', '.'), ("CH LI", '.', '’')],
        months: "Januar Februar März April Mai Juni Juli August September Oktober November \
                 Dezember",
        short_months: "Jan Feb Mär Apr Mai Jun Jul Aug Sep Okt Nov Dez",
        days: "Montag Dienstag Mittwoch Donnerstag Freitag Samstag Sonntag",
        short_days: "Mo Di Mi Do Fr Sa So",
        words: "Seite {}|Seite {} von {}|Summe {}|Gesamtsumme|{} (Fortsetzung)|Übertrag|Übertrag|\
                Sonstige|(ohne)|Keine Daten|Inhalt|Ja|Nein|AM|PM|Anfangssaldo",
    },
    Language {
        code: "en",
        marks: &[("US GB AU CA IE NZ SG", '.', ',')],
        months: "January February March April May June July August September October November \
                 December",
        short_months: "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec",
        days: "Monday Tuesday Wednesday Thursday Friday Saturday Sunday",
        short_days: "Mon Tue Wed Thu Fri Sat Sun",
        words: "Page {}|Page {} of {}|Total {}|Grand total|{} (continued)|Carried forward|\
                Brought forward|Others|(none)|No data|Contents|Yes|No|AM|PM|Opening balance",
    },
    Language {
        code: "es",
        marks: &[("ES AR CL CO", ',', '.'), ("MX US", '.', ',')],
        months: "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre \
                 diciembre",
        short_months: "ene feb mar abr may jun jul ago sep oct nov dic",
        days: "lunes martes miércoles jueves viernes sábado domingo",
        short_days: "lun mar mié jue vie sáb dom",
        words: "Página {}|Página {} de {}|Total {}|Total general|{} (continuación)|Suma y sigue|\
                Suma anterior|Otros|(ninguno)|Sin datos|Índice|Sí|No|a. m.|p. m.|Saldo inicial",
    },
    Language {
        code: "fi",
        marks: &[("FI", ',', NO_BREAK_SPACE)],
        months: "tammikuu helmikuu maaliskuu huhtikuu toukokuu kesäkuu heinäkuu elokuu syyskuu \
                 lokakuu marraskuu joulukuu",
        short_months: "tammi helmi maalis huhti touko kesä heinä elo syys loka marras joulu",
        days: "maanantai tiistai keskiviikko torstai perjantai lauantai sunnuntai",
        short_days: "ma ti ke to pe la su",
        words: "Sivu {}|Sivu {}/{}|Yhteensä {}|Kaikki yhteensä|{} (jatkuu)|\
                Siirto seuraavalle sivulle|Siirto edelliseltä sivulta|Muut|(ei mitään)|\
                Ei tietoja|Sisällys|Kyllä|Ei|ap.|ip.|Alkusaldo",
    },
    Language {
        code: "fr",
        marks: &[("FR BE CA", ',', NO_BREAK_SPACE), ("CH", '.', '’')],
        months: "janvier février mars avril mai juin juillet août septembre octobre novembre \
                 décembre",
        short_months: "janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc.",
        days: "lundi mardi mercredi jeudi vendredi samedi dimanche",
        short_days: "lun. mar. mer. jeu. ven. sam. dim.",
        words: "Page {}|Page {} sur {}|Total {}|Total général|{} (suite)|À reporter|Report|\
                Autres|(aucun)|Aucune donnée|Sommaire|Oui|Non|AM|PM|Solde initial",
    },
    Language {
        code: "it",
        marks: &[("IT", ',', '.'), ("CH", '.', '’')],
        months: "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre \
                 novembre dicembre",
        short_months: "gen feb mar apr mag giu lug ago set ott nov dic",
        days: "lunedì martedì mercoledì giovedì venerdì sabato domenica",
        short_days: "lun mar mer gio ven sab dom",
        words: "Pagina {}|Pagina {} di {}|Totale {}|Totale generale|{} (segue)|Da riportare|\
                Riporto|Altri|(nessuno)|Nessun dato|Indice|Sì|No|AM|PM|Saldo iniziale",
    },
    Language {
        code: "ja",
        marks: &[("JP", '.', ',')],
        months: "1月 2月 3月 4月 5月 6月 7月 8月 9月 10月 11月 12月",
        short_months: "1月 2月 3月 4月 5月 6月 7月 8月 9月 10月 11月 12月",
        days: "月曜日 火曜日 水曜日 木曜日 金曜日 土曜日 日曜日",
        short_days: "月 火 水 木 金 土 日",
        words: "{} ページ|{} / {} ページ|{} 計|総計|{}（続き）|次頁繰越|前頁繰越|その他|（なし）|\
                データなし|目次|はい|いいえ|午前|午後|期首残高",
    },
    Language {
        code: "nb",
        marks: &[("NO", ',', NO_BREAK_SPACE)],
        months: "januar februar mars april mai juni juli august september oktober november \
                 desember",
        short_months: "jan feb mar apr mai jun jul aug sep okt nov des",
        days: "mandag tirsdag onsdag torsdag fredag lørdag søndag",
        short_days: "man tir ons tor fre lør søn",
        words: "Side {}|Side {} av {}|Sum {}|Totalsum|{} (fortsatt)|Overføres|Overført|Andre|\
                (ingen)|Ingen data|Innhold|Ja|Nei|a.m.|p.m.|Inngående saldo",
    },
    Language {
        code: "nl",
        marks: &[("NL BE", ',', '.')],
        months: "januari februari maart april mei juni juli augustus september oktober november \
                 december",
        short_months: "jan feb mrt apr mei jun jul aug sep okt nov dec",
        days: "maandag dinsdag woensdag donderdag vrijdag zaterdag zondag",
        short_days: "ma di wo do vr za zo",
        words: "Pagina {}|Pagina {} van {}|Totaal {}|Eindtotaal|{} (vervolg)|Te transporteren|\
                Transport|Overige|(geen)|Geen gegevens|Inhoud|Ja|Nee|a.m.|p.m.|Beginsaldo",
    },
    Language {
        code: "pl",
        marks: &[("PL", ',', NO_BREAK_SPACE)],
        months: "styczeń luty marzec kwiecień maj czerwiec lipiec sierpień wrzesień październik \
                 listopad grudzień",
        short_months: "sty lut mar kwi maj cze lip sie wrz paź lis gru",
        days: "poniedziałek wtorek środa czwartek piątek sobota niedziela",
        short_days: "pon. wt. śr. czw. pt. sob. niedz.",
        words: "Strona {}|Strona {} z {}|Razem {}|Ogółem|{} (cd.)|Do przeniesienia|\
                Z przeniesienia|Pozostałe|(brak)|Brak danych|Spis treści|Tak|Nie|AM|PM|Saldo początkowe",
    },
    Language {
        code: "pt",
        marks: &[("BR", ',', '.'), ("PT", ',', NO_BREAK_SPACE)],
        months: "janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro \
                 dezembro",
        short_months: "jan fev mar abr mai jun jul ago set out nov dez",
        days: "segunda-feira terça-feira quarta-feira quinta-feira sexta-feira sábado domingo",
        short_days: "seg ter qua qui sex sáb dom",
        words: "Página {}|Página {} de {}|Total {}|Total geral|{} (continuação)|A transportar|\
                Transporte|Outros|(nenhum)|Sem dados|Índice|Sim|Não|AM|PM|Saldo inicial",
    },
    Language {
        code: "sv",
        marks: &[("SE FI", ',', NO_BREAK_SPACE)],
        months: "januari februari mars april maj juni juli augusti september oktober november \
                 december",
        short_months: "jan feb mar apr maj jun jul aug sep okt nov dec",
        days: "måndag tisdag onsdag torsdag fredag lördag söndag",
        short_days: "mån tis ons tors fre lör sön",
        words: "Sida {}|Sida {} av {}|Summa {}|Totalsumma|{} (forts.)|Att överföra|Överfört|\
                Övriga|(ingen)|Inga data|Innehåll|Ja|Nej|fm|em|Ingående saldo",
    },
    Language {
        code: "zh",
        marks: &[("CN SG", '.', ',')],
        months: "一月 二月 三月 四月 五月 六月 七月 八月 九月 十月 十一月 十二月",
        short_months: "1月 2月 3月 4月 5月 6月 7月 8月 9月 10月 11月 12月",
        days: "星期一 星期二 星期三 星期四 星期五 星期六 星期日",
        short_days: "周一 周二 周三 周四 周五 周六 周日",
        words: "第 {} 页|第 {} 页，共 {} 页|{} 合计|总计|{}（续）|过次页|承前页|其他|（无）|\
                无数据|目录|是|否|上午|下午|期初余额",
    },
];

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_language_is_complete() {
        for language in LANGUAGES {
            let names =
                [language.months, language.short_months, language.days, language.short_days];
            assert_eq!(names.map(|names| names.split(' ').count()), [12, 12, 7, 7]);
            let places = language.words.split('|').map(|word| word.matches("{}").count());
            assert!(
                places.eq([1, 2, 1, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]),
                "{}",
                language.code
            );
        }
        assert_eq!(Locale::named("en").unwrap(), Locale::default());
    }
}
