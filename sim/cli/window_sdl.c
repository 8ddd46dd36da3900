/* SDL2 is loaded only when a window opens, as its fifty libraries would slow every start. */
#include "cli/window.h"

#include <SDL.h>
#include <dlfcn.h>
#include <stdio.h>
#include <string.h>

#define LIBRARY "libSDL2-2.0.so.0"
#define NARROWEST 512
#define COLOURS 8
#define SOUND_BUFFER 1024
#define MOST_SECONDS_QUEUED 2
/* A board may take keys far more slowly than they repeat. A quick double letter can pass for a
 * repeat, so only a key that has been down for so many milliseconds is taken for one. */
#define HELD_LONG 150

#define SDL_FUNCTIONS(X)                                                                           \
    X(CreateRGBSurfaceWithFormat);                                                                 \
    X(CreateWindow);                                                                               \
    X(DestroyWindow);                                                                              \
    X(FreeSurface);                                                                                \
    X(GetCurrentVideoDriver);                                                                      \
    X(GetError);                                                                                   \
    X(GetKeyName);                                                                                 \
    X(GetQueuedAudioSize);                                                                         \
    X(GetWindowSurface);                                                                           \
    X(InitSubSystem);                                                                              \
    X(OpenAudioDevice);                                                                            \
    X(PauseAudioDevice);                                                                           \
    X(PollEvent);                                                                                  \
    X(QueueAudio);                                                                                 \
    X(Quit);                                                                                       \
    X(SetHint);                                                                                    \
    X(SetWindowTitle);                                                                             \
    X(StartTextInput);                                                                             \
    X(UpdateWindowSurface);                                                                        \
    X(UpperBlitScaled);                                                                            \
    X(free)

struct sdl {
    void *library; /* it stays loaded, as the libraries that it brings may have threads */
#define DECLARE(name) __typeof__ (&SDL_##name)(name)
    SDL_FUNCTIONS(DECLARE);
};

struct window {
    struct sdl sdl;
    SDL_Window *frame;
    SDL_Surface *dots;
    SDL_AudioDeviceID speaker;
    Uint32 pressed_at;
    bool has_tried_sound;
    bool drops_text; /* of the last key pressed */
};

static bool load(struct sdl *sdl)
{
    sdl->library = dlopen(LIBRARY, RTLD_NOW | RTLD_LOCAL);
    bool whole = sdl->library != NULL;
#define LOOK_UP(name) whole = whole && (*(void **)&sdl->name = dlsym(sdl->library, "SDL_" #name))
    SDL_FUNCTIONS(LOOK_UP);
    if (!whole)
        fprintf(stderr, "--window: %s\n", dlerror());
    return whole;
}

static void close_window(void *object)
{
    const struct window *window = object;
    window->sdl.FreeSurface(window->dots);
    if (window->frame)
        window->sdl.DestroyWindow(window->frame);
    window->sdl.Quit();
}

/* With no display, SDL would carry on with a window that nobody can see. */
static bool start_video(const struct sdl *sdl)
{
    sdl->SetHint(SDL_HINT_NO_SIGNAL_HANDLERS, "1");
    sdl->SetHint(SDL_HINT_VIDEO_ALLOW_SCREENSAVER, "1");
    if (!g_getenv("WAYLAND_DISPLAY"))
        sdl->SetHint(SDL_HINT_FRAMEBUFFER_ACCELERATION, "0");
    if (sdl->InitSubSystem(SDL_INIT_VIDEO) != 0) {
        fprintf(stderr, "--window: %s\n", sdl->GetError());
        return false;
    }
    const char *driver = sdl->GetCurrentVideoDriver();
    bool is_seen = strcmp(driver, "offscreen") != 0 && strcmp(driver, "dummy") != 0;
    if (!is_seen && !g_getenv("SDL_VIDEODRIVER"))
        fputs("--window: there is no display to open it on; is DISPLAY set?\n", stderr);
    return is_seen || g_getenv("SDL_VIDEODRIVER");
}

static void redraw(const struct window *window)
{
    SDL_Surface *surface = window->sdl.GetWindowSurface(window->frame);
    if (surface && window->sdl.UpperBlitScaled(window->dots, NULL, surface, NULL) == 0)
        window->sdl.UpdateWindowSurface(window->frame);
}

/* Each dot is a whole number of pixels, and the shape is near a tube's four by three. */
struct window *window_open(struct pool *pool, unsigned width, unsigned height)
{
    struct window *window = POOL_NEW(pool, struct window, 1);
    const struct sdl *sdl = &window->sdl;
    if (!load(&window->sdl))
        return NULL;
    pool_keep(pool, window, close_window);
    if (!start_video(sdl))
        return NULL;
    unsigned across = width * ((NARROWEST + width - 1) / width);
    unsigned down = height * MAX((across * 3 / 4 + height / 2) / height, 1);
    window->frame = sdl->CreateWindow("wirewrap", SDL_WINDOWPOS_CENTERED, SDL_WINDOWPOS_CENTERED,
                                      (int)across, (int)down, SDL_WINDOW_RESIZABLE);
    window->dots =
        sdl->CreateRGBSurfaceWithFormat(0, (int)width, (int)height, 32, SDL_PIXELFORMAT_RGB888);
    if (!window->frame || !window->dots) {
        fprintf(stderr, "--window: %s\n", sdl->GetError());
        return NULL;
    }
    sdl->StartTextInput();
    redraw(window);
    return window;
}

void window_show(struct window *window, struct picture picture)
{
    static const Uint32 colours[COLOURS] = {0x000000, 0xff0000, 0x00ff00, 0xffff00,
                                            0x0000ff, 0xff00ff, 0x00ffff, 0xffffff};
    for (size_t line = 0; line < picture.height; line++) {
        Uint32 *pixels = (Uint32 *)window->dots->pixels + line * (size_t)window->dots->pitch / 4;
        for (size_t dot = 0; dot < picture.width; dot++)
            pixels[dot] = colours[picture.dots[line * picture.width + dot] % COLOURS];
    }
    redraw(window);
}

void window_set_title(struct window *window, const char *title)
{
    window->sdl.SetWindowTitle(window->frame, title);
}

static void open_speaker(struct window *window, int rate)
{
    const struct sdl *sdl = &window->sdl;
    SDL_AudioSpec wanted = {
        .freq = rate, .format = AUDIO_S16SYS, .channels = 1, .samples = SOUND_BUFFER};
    window->has_tried_sound = true;
    if (sdl->InitSubSystem(SDL_INIT_AUDIO) == 0)
        window->speaker = sdl->OpenAudioDevice(NULL, 0, &wanted, NULL, 0);
    if (window->speaker)
        sdl->PauseAudioDevice(window->speaker, 0);
    else
        fprintf(stderr, "warning: there will be no sound: %s\n", sdl->GetError());
}

void window_play(struct window *window, const int16_t *samples, size_t count, int rate)
{
    if (!window->has_tried_sound)
        open_speaker(window, rate);
    if (window->speaker && window->sdl.GetQueuedAudioSize(window->speaker) <
                               MOST_SECONDS_QUEUED * (size_t)rate * sizeof *samples)
        window->sdl.QueueAudio(window->speaker, samples, (Uint32)(count * sizeof *samples));
}

static bool happen(struct happening *happening, enum happening_kind kind, char *text)
{
    *happening = (struct happening){kind, text};
    return true;
}

static bool take_key(struct window *window, const SDL_KeyboardEvent *event,
                     struct happening *happening)
{
    SDL_Keycode key = event->keysym.sym;
    bool shift = event->keysym.mod & KMOD_SHIFT, control = event->keysym.mod & KMOD_CTRL;
    bool alt = event->keysym.mod & KMOD_LALT;
    window->pressed_at = event->repeat ? window->pressed_at : event->timestamp;
    bool is_held = event->timestamp - window->pressed_at > HELD_LONG;
    window->drops_text = is_held || alt || control;
    if (is_held)
        return false;
    if (alt || key == SDLK_PAUSE)
        return (key == SDLK_PAUSE || (key <= SDLK_z && g_ascii_isalnum((char)key))) &&
               happen(happening, HAPPENING_COMMAND,
                      g_strnfill(1, (char)(key == SDLK_PAUSE ? SDLK_p : key)));
    key = key == SDLK_KP_ENTER ? SDLK_RETURN : key;
    if (control && key >= SDLK_LEFTBRACKET && key <= SDLK_z)
        key &= 0x1f;
    if (key > 0 && (key < SDLK_SPACE || key == SDLK_DELETE))
        return happen(happening, HAPPENING_TEXT, g_strnfill(1, (char)key));
    return key & SDLK_SCANCODE_MASK &&
           happen(happening, HAPPENING_KEY,
                  g_strconcat(control ? "Ctrl+" : "", shift ? "Shift+" : "",
                              window->sdl.GetKeyName(key), NULL));
}

static bool take_event(struct window *window, const SDL_Event *event, struct happening *happening)
{
    switch (event->type) {
    case SDL_QUIT:
        return happen(happening, HAPPENING_CLOSE, NULL);
    case SDL_KEYDOWN:
        return take_key(window, &event->key, happening);
    case SDL_TEXTINPUT:
        return !window->drops_text && g_str_is_ascii(event->text.text) &&
               happen(happening, HAPPENING_TEXT, g_strdup(event->text.text));
    case SDL_DROPFILE:
        happen(happening, HAPPENING_FILE, g_strdup(event->drop.file));
        window->sdl.free(event->drop.file);
        return true;
    case SDL_WINDOWEVENT:
        redraw(window);
        return false;
    default:
        return false;
    }
}

bool window_next(struct window *window, struct happening *happening)
{
    SDL_Event event;
    while (window->sdl.PollEvent(&event))
        if (take_event(window, &event, happening))
            return true;
    return false;
}
