//! Answering a request.

use super::{
    Viewer,
    address::{NEXT_VIEW_KEY, Query, View},
    download::{Delivery, Download},
    pages::{self, Problem},
    preview::Preview,
    reply::{self, Policy},
    runs::{Runs, aside},
    selections::{Heading, Selections},
    survey::{Spread, Survey, Surveyor},
    version::Watched,
};
use crate::{
    CancelToken, Format, Options, Output, Record, Report, Status, Summary,
    error::{Error, ErrorKind, Result},
    run,
};
use axum::{
    http::{HeaderMap, StatusCode, Uri},
    response::Response,
};
use std::{io::Write, sync::Arc, time::Instant};
use tokio::sync::Mutex;

pub(super) struct Site<R: Report> {
    viewer: Viewer<R>,
    runs: Runs,
    /// Locked while one is made, so that readers who come together share it. With the version of the
    /// input that it is of.
    survey: Mutex<Option<(Survey, Option<String>)>>,
}

impl<R: Report<Row: Record> + 'static> Site<R> {
    pub fn new(runs: Runs, viewer: Viewer<R>) -> Self {
        Self { viewer, runs, survey: Mutex::new(None) }
    }

    pub async fn answer(self: Arc<Self>, uri: Uri, headers: HeaderMap) -> Response {
        if !self.viewer.hosts.accept(&uri, &headers) {
            return pages::problem(&Heading::plain(), Problem::ForeignHost);
        }
        let parsed = Query::parse(uri.query().unwrap_or_default());
        let (site, asked) = (Arc::clone(&self), parsed.clone());
        if let Some((View::Version, _)) = parsed
            && self.viewer.watched.is_some()
        {
            let version = aside(move || site.version()).await.ok().flatten().unwrap_or_default();
            return reply::new(StatusCode::OK, "text/plain", Policy::Inert, version);
        }
        let chosen =
            aside(move || site.choose(asked.map(|(_, query)| query).unwrap_or_default())).await;
        let (heading, shown) = match (chosen, parsed) {
            (Err(error), _) => (Heading::plain(), Err(error)),
            (Ok((heading, _)), None | Some((View::Version, _))) => {
                return pages::problem(&heading, Problem::NoSuchView);
            }
            (Ok((heading, selections)), Some((view, query))) => {
                let shown = self.show(view, query, &heading, &selections).await;
                (heading, shown)
            }
        };
        shown.unwrap_or_else(|error| {
            (self.viewer.on_error)(&error);
            pages::problem(&heading, Problem::Failed(error.kind()))
        })
    }

    fn version(&self) -> Option<String> {
        self.viewer.watched.as_ref().map(Watched::version)
    }

    /// The heading comes after the parameters are set, since they may choose its title and language.
    fn choose(&self, query: Query) -> (Heading, Selections) {
        let mut report = (self.viewer.report)();
        let locale = (self.viewer.options)(&report).ok().and_then(|options| options.locale);
        let (selections, _) = Selections::apply(&mut report, &self.viewer.fields, query);
        (Heading::of(&report, locale, self.version()), selections)
    }

    async fn show(
        self: &Arc<Self>,
        view: View,
        mut query: Query,
        heading: &Heading,
        selections: &Selections,
    ) -> Result<Response> {
        match view {
            View::Submit => {
                let next =
                    if query.take(NEXT_VIEW_KEY).is_empty() { View::Results } else { View::Pages };
                let site = Arc::clone(self);
                let link = aside(move || {
                    Selections::condense(&mut (site.viewer.report)(), &site.viewer.fields, query)
                });
                Ok(reply::redirect(&link.await?.link(next)))
            }
            View::Results | View::Pages if selections.is_sound() => {
                Ok(pages::results(heading, selections, &query, view))
            }
            View::Preview if selections.is_sound() => self.preview(query, heading.clone()).await,
            View::PagesPreview if selections.is_sound() => {
                self.download(query, Format::Pdf, heading, Delivery::Shown).await
            }
            View::Download(format) if selections.is_sound() => {
                self.download(query, format, heading, Delivery::Saved).await
            }
            _ => {
                let spreads =
                    self.spreads(&heading.version).await.inspect_err(&self.viewer.on_error).ok();
                Ok(pages::selections(heading, selections, spreads.as_deref()))
            }
        }
    }

    async fn preview(self: &Arc<Self>, query: Query, heading: Heading) -> Result<Response> {
        let site = Arc::clone(self);
        let made = self.runs.run(move |cancel| {
            let mut preview = Preview::new(cancel.clone());
            let summary = site.run(query.clone(), &mut preview, Format::Html, cancel)?;
            Ok(preview.reply(summary.status, summary.rejected, &query, &heading))
        });
        made.await
    }

    async fn download(
        self: &Arc<Self>,
        query: Query,
        format: Format,
        heading: &Heading,
        delivery: Delivery,
    ) -> Result<Response> {
        let site = Arc::clone(self);
        let made = self.runs.run(move |cancel| {
            let mut file = Download::spool()?;
            match site.run(query, &mut file, format, cancel)?.status {
                Status::Completed => Download::of(file).map(Some),
                Status::Cancelled => Ok(None),
            }
        });
        Ok(match made.await? {
            Some(download) => download.reply(format, &heading.title, delivery),
            None => pages::problem(heading, Problem::Cancelled),
        })
    }

    fn run(
        &self,
        query: Query,
        writer: impl Write,
        format: Format,
        cancel: CancelToken,
    ) -> Result<Summary<R::Totals>> {
        let viewer = &self.viewer;
        let mut report = (viewer.report)();
        let options = (viewer.options)(&report)?.cancel_token(cancel);
        let (selections, filters) = Selections::apply(&mut report, &viewer.fields, query);
        if !selections.is_sound() {
            return Err(Error::new(
                ErrorKind::Usage,
                "the report refused values that it had taken",
            ));
        }
        let options = filters.into_iter().fold(options, Options::filter);
        let output = Output::writer(writer, format);
        let summary = run::to_end(&mut report, viewer.sources.open(), output, options)?;
        for warning in &summary.warnings {
            (viewer.on_error)(
                &Error::new(ErrorKind::Output, warning).about("in a finished report"),
            );
        }
        Ok(summary)
    }

    async fn spreads(self: &Arc<Self>, version: &Option<String>) -> Result<Arc<[Spread]>> {
        if self.viewer.fields.is_empty() {
            return Ok(Arc::new([]));
        }
        let mut kept = self.survey.lock().await;
        if let Some((survey, _)) =
            kept.as_ref().filter(|(survey, its)| survey.is_fresh() && its == version)
        {
            return Ok(Arc::clone(&survey.spreads));
        }
        let site = Arc::clone(self);
        // A survey is cancelled only when this future is dropped, so a part of one is never kept.
        let made = self.runs.run(move |cancel| {
            let (viewer, started) = (&site.viewer, Instant::now());
            let options = (viewer.options)(&(viewer.report)())?.cancel_token(cancel);
            let mut surveyor = Surveyor::new(&viewer.fields);
            run::to_end(&mut surveyor, viewer.sources.open(), Output::null(), options)?;
            Ok(Survey::new(surveyor.finish(), started))
        });
        Ok(Arc::clone(&kept.insert((made.await?, version.clone())).0.spreads))
    }
}
