//! The routes, each of which makes typed requests, and their OpenAPI description.

use std::sync::Arc;

use axum::{
    Json, Router, extract,
    http::{StatusCode, header},
    response::{IntoResponse, Response},
    routing::{delete, get, post, put},
};
use serde::Serialize;
use utoipa::{
    OpenApi, ToSchema,
    openapi::{
        self,
        security::{Http, HttpAuthScheme, SecurityScheme},
    },
};

use super::{
    bodies::{self, ReadContent, SendOptions},
    error::{Error, Result, SEE_DESCRIPTION},
    formats::KeyText,
    reading::{Given, Path, read},
};
use crate::{
    bus::Job,
    content::{
        pixels::export::{self, Look},
        sound::Sound,
    },
    problem::Problem,
    remote::{
        Receipt, SendRequest, SendStatus,
        dispatch::Dispatcher,
        request::{DeviceFilter, FoundDevice, Place, Reply, Request, SendContent, misunderstood},
        status::{DeviceStatus, ValueStatus},
    },
    runtime::Handle,
    values::value::Value,
};

const IMAGE_LIMIT: usize = 2 << 20;

type Requests = extract::State<Arc<Dispatcher>>;

/// For the fuzzer, which calls it in memory.
pub fn unguarded_router(engine: Handle) -> Router {
    router(Arc::new(Dispatcher {
        engine: Some(engine).into(),
        window: None,
    }))
}

pub(super) fn router(dispatcher: Arc<Dispatcher>) -> Router {
    let unknown = async || {
        Error::new(
            StatusCode::NOT_FOUND,
            "There is no such route.",
            SEE_DESCRIPTION,
        )
    };
    let wrong = async || {
        Error::new(
            StatusCode::METHOD_NOT_ALLOWED,
            "This route has another method.",
            SEE_DESCRIPTION,
        )
    };
    Router::new()
        .route("/v1/devices", get(devices))
        .route("/v1/devices/{name}/picture.png", get(picture_png))
        .route("/v1/devices/{name}/text", post(text))
        .route("/v1/devices/{name}/picture", post(picture))
        .route("/v1/devices/{name}/lights", post(lights))
        .route("/v1/devices/{name}/digits", post(digits))
        .route("/v1/devices/{name}/show", post(show))
        .route("/v1/devices/{name}/beep", post(beep))
        .route("/v1/devices/{name}/claims/{key}", delete(release))
        .route("/v1/values", get(values))
        .route("/v1/values/{name}", put(set_value))
        .route("/v1/openapi.json", get(description))
        .fallback(unknown)
        .method_not_allowed_fallback(wrong)
        .with_state(dispatcher)
}

async fn find(engine: &Requests, place: &Place) -> Result<Vec<FoundDevice>> {
    let Reply::Found(units) = engine.ask(Request::Find(place.clone())).await? else {
        return Err(misunderstood().into());
    };
    Ok(units)
}

async fn send(
    engine: &Requests,
    to: Place,
    content: ReadContent,
    options: SendOptions,
) -> Result<Response> {
    let request = options.request(to, SendContent::Given(content.what));
    send_request(engine, request, content.warnings).await
}

/// `warnings` go before the receipt's own.
async fn send_request(
    engine: &Requests,
    request: SendRequest,
    warnings: Vec<String>,
) -> Result<Response> {
    let Reply::Sent(mut receipt) = engine.ask(Request::Send(request)).await? else {
        return Err(misunderstood().into());
    };
    receipt.warnings.splice(..0, warnings);
    let status = if receipt.status == SendStatus::Accepted {
        StatusCode::ACCEPTED
    } else {
        StatusCode::OK
    };
    Ok((status, Json(receipt)).into_response())
}

/// Each device, and what it shows and why
#[utoipa::path(get, path = "/v1/devices", responses((status = 200, body = Vec<DeviceStatus>)))]
async fn devices(engine: Requests) -> Result<Json<Vec<DeviceStatus>>> {
    let Reply::Devices(devices) = engine.ask(Request::Devices).await? else {
        return Err(misunderstood().into());
    };
    Ok(Json(devices))
}

#[derive(ToSchema)]
#[schema(value_type = String, format = Binary)]
struct Image(#[expect(dead_code, reason = "It is there to be described.")] Vec<u8>);

/// What a sign shows, with one pixel for each LED
#[utoipa::path(get, path = "/v1/devices/{name}/picture.png", params(("name" = String, Path)),
    responses((status = 200, body = Image, content_type = "image/png")))]
async fn picture_png(engine: Requests, Path(name): Path<String>) -> Result<Response> {
    let Reply::Picture(picture) = engine.ask(Request::Picture(name)).await? else {
        return Err(misunderstood().into());
    };
    Ok((
        [(header::CONTENT_TYPE, "image/png")],
        export::png(&picture, Look::Pixels)?,
    )
        .into_response())
}

#[derive(utoipa::IntoResponses)]
#[expect(dead_code, reason = "It is there to be described.")]
enum Sent {
    /// It was confirmed, sent or covered.
    #[response(status = 200)]
    Finished(Receipt),
    /// It was not waited for.
    #[response(status = 202)]
    Accepted(Receipt),
}

/// Show text on a sign or a group
#[utoipa::path(post, path = "/v1/devices/{name}/text", params(("name" = String, Path)), request_body = bodies::Text, responses(Sent))]
async fn text(
    engine: Requests,
    Path(name): Path<String>,
    Given(body): Given<bodies::Text>,
) -> Result<Response> {
    let to = Place::Named(name, DeviceFilter::Sign);
    send(&engine, to, body.content().into(), body.send_options()).await
}

/// Show an image or an animation, which is the body
#[utoipa::path(post, path = "/v1/devices/{name}/picture", params(("name" = String, Path), bodies::Picture),
    request_body(content = Image, content_type = "application/octet-stream"), responses(Sent))]
async fn picture(
    engine: Requests,
    Path(name): Path<String>,
    request: extract::Request,
) -> Result<Response> {
    let to = Place::Named(name, DeviceFilter::Sign);
    let query = extract::Query::<bodies::Picture>::try_from_uri(request.uri())?;
    let options = query.send_options();
    let image = read(request.into_body(), IMAGE_LIMIT).await?;
    // A wrong name is refused before the work of decoding.
    find(&engine, &to).await?;
    let decoded = tokio::task::spawn_blocking(move || query.content(&image)).await;
    let content =
        decoded.map_err(|_| Problem::new("The image cannot be read.", "Save it as PNG."))??;
    send(&engine, to, content, options).await
}

/// Set the status lights
#[utoipa::path(post, path = "/v1/devices/{name}/lights", params(("name" = String, Path)), request_body = bodies::Lights, responses(Sent))]
async fn lights(
    engine: Requests,
    Path(name): Path<String>,
    Given(body): Given<bodies::Lights>,
) -> Result<Response> {
    let to = Place::Named(name, DeviceFilter::Board);
    // The lights are named for the most capable unit, which comes first.
    let units = find(&engine, &to).await?;
    let unit = units.first().ok_or_else(misunderstood)?;
    let board = unit.model.board().ok_or_else(misunderstood)?;
    let lights = body.content(board, &unit.letters)?;
    send(&engine, to, lights.into(), body.send_options()).await
}

/// Show a number or a word on a seven-segment display
#[utoipa::path(post, path = "/v1/devices/{name}/digits", params(("name" = String, Path)), request_body = bodies::Digits, responses(Sent))]
async fn digits(
    engine: Requests,
    Path(name): Path<String>,
    Given(body): Given<bodies::Digits>,
) -> Result<Response> {
    let to = Place::Named(name, DeviceFilter::Digits);
    send(&engine, to, body.content()?, body.send_options()).await
}

/// Show a library item, a preset or a show
#[utoipa::path(post, path = "/v1/devices/{name}/show", params(("name" = String, Path)), request_body = bodies::Show, responses(Sent))]
async fn show(
    engine: Requests,
    Path(name): Path<String>,
    Given(body): Given<bodies::Show>,
) -> Result<Response> {
    let to = Place::Named(name, DeviceFilter::Any);
    let request = body
        .send_options()
        .request(to, SendContent::Named(body.name.clone()));
    send_request(&engine, request, Vec::new()).await
}

/// Play a pattern of beeps once
#[utoipa::path(post, path = "/v1/devices/{name}/beep", params(("name" = String, Path)), request_body = bodies::Beep,
    responses((status = 200, body = Receipt)))]
async fn beep(
    engine: Requests,
    Path(name): Path<String>,
    Given(body): Given<bodies::Beep>,
) -> Result<Json<Receipt>> {
    let sound = (body.pattern != "stop")
        .then(|| body.pattern.parse().map(Sound::Beeps))
        .transpose()?;
    for unit in find(&engine, &Place::Named(name, DeviceFilter::Speaker)).await? {
        let job = sound
            .clone()
            .map_or(Job::Silence(unit.id), |sound| Job::Sound(unit.id, sound));
        engine.ask(Request::Job(unit.bus.id, job)).await?;
    }
    Ok(Json(Receipt::sent("")))
}

#[derive(Serialize, ToSchema)]
struct Released {
    /// How many claims ended. None is no error: it may have run out.
    released: usize,
}

/// End the hold or alert that has this key
#[utoipa::path(delete, path = "/v1/devices/{name}/claims/{key}",
    params(("name" = String, Path), ("key" = KeyText, Path)), responses((status = 200, body = Released)))]
async fn release(
    engine: Requests,
    Path((name, key)): Path<(String, String)>,
) -> Result<Json<Released>> {
    let key = key
        .parse()
        .map_err(|why| Problem::new(format!("No claim has that key: {why}."), "Correct it."))?;
    let request = Request::Release {
        from: Place::Named(name, DeviceFilter::Any),
        key: Some(key),
    };
    let Reply::Released(released) = engine.ask(request).await? else {
        return Err(misunderstood().into());
    };
    Ok(Json(Released { released }))
}

/// Every value
#[utoipa::path(get, path = "/v1/values", responses((status = 200, body = Vec<ValueStatus>)))]
async fn values(engine: Requests) -> Result<Json<Vec<ValueStatus>>> {
    let Reply::Values(values) = engine.ask(Request::Values).await? else {
        return Err(misunderstood().into());
    };
    Ok(Json(values))
}

/// Set a value for rules and messages
#[utoipa::path(put, path = "/v1/values/{name}", params(("name" = String, Path, min_length = 1, max_length = 100)),
    request_body = bodies::NewValue, responses((status = 200, body = ValueStatus)))]
async fn set_value(
    engine: Requests,
    Path(name): Path<String>,
    Given(body): Given<bodies::NewValue>,
) -> Result<Json<ValueStatus>> {
    let request = Request::SetValue {
        name,
        value: Value::from_json(&body.value),
        life: body.life.map(|life| life.0),
    };
    let Reply::Values(mut set) = engine.ask(request).await? else {
        return Err(misunderstood().into());
    };
    Ok(Json(set.pop().ok_or_else(misunderstood)?))
}

#[derive(OpenApi)]
#[openapi(
    info(title = "Signalbox", description = "Drives the signs, lights and displays of the running Signalbox."),
    paths(devices, picture_png, text, picture, lights, digits, show, beep, release, values, set_value, description),
    components(schemas(Error, Receipt)),
    security(("token" = []))
)]
struct Api;

/// This description
#[utoipa::path(get, path = "/v1/openapi.json", responses((status = 200, body = Object)))]
async fn description() -> Json<openapi::OpenApi> {
    let mut api = Api::openapi();
    let bearer = SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer));
    api.components
        .get_or_insert_default()
        .add_security_scheme("token", bearer);
    let error = openapi::Content::new(Some(openapi::Ref::from_schema_name("Error")));
    for item in api.paths.paths.values_mut() {
        for operation in [
            &mut item.get,
            &mut item.post,
            &mut item.put,
            &mut item.delete,
        ]
        .into_iter()
        .flatten()
        {
            for (status, words) in [
                ("4XX", "The request was refused."),
                ("5XX", "The port or the device failed."),
            ] {
                let response = openapi::ResponseBuilder::new()
                    .description(words)
                    .content("application/json", error.clone());
                operation
                    .responses
                    .responses
                    .insert(status.into(), response.into());
            }
        }
    }
    Json(api)
}
