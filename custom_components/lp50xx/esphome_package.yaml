# Lets Home Assistant's lp50xx integration reach LP50xx and LP55281 chips on this node's I2C bus.
# The manual, which also describes the actions' format, is docs/esphome.md.

substitutions:
  # The id of the node's `i2c:` bus.
  lp50xx_bus: bus_a
  # The chips that Home Assistant may reach. A node can list fewer, but cannot add others.
  # This is text, as ESPHome would add a node's list to a list here, and not replace it.
  lp50xx_addresses: "0x14, 0x15, 0x16, 0x17, 0x28, 0x29, 0x2A, 0x2B, 0x30, 0x31, 0x32, 0x33, 0x4C, 0x4D"
  # The KiB for frames that are sent ahead. `automatic` is 12 on an ESP8266, and 48 elsewhere.
  lp50xx_memory: automatic

esphome:
  min_version: 2026.2.0

api:
  actions:
    - action: lp50xx_i2c_v1
      supports_response: only
      variables:
        # Such as "28w0fff0000w0140 29r0200": for each chip its address, its writes and a read.
        batch: string
        # The `clock` after which the caller has given up, or 0 for never.
        deadline: int
      then:
        - api.respond:
            data: !lambda id(lp50xx_call)(1, id(${lp50xx_bus}), {batch.c_str(), batch.size()}, deadline, root);
    # The same, and it takes runs of writes to make later.
    - action: lp50xx_i2c_v2
      supports_response: only
      variables:
        batch: string
        deadline: int
      then:
        - api.respond:
            data: !lambda id(lp50xx_call)(2, id(${lp50xx_bus}), {batch.c_str(), batch.size()}, deadline, root);

# A global is the one place where a package that is a single file can keep code for two actions.
globals:
  - id: lp50xx_call
    type: std::function<void(int, i2c::I2CBus *, StringRef, int32_t, JsonObject)>
    initial_value: |-
      [](int version, i2c::I2CBus *bus, StringRef batch, int32_t deadline, JsonObject reply) {
        static constexpr size_t MAX_TEXT = 4096, MAX_CHIPS = 4, MAX_BYTES = 64, ADDRESSES = 128;
        static constexpr int ATTEMPTS = 3;
        static constexpr uint32_t SLOW_MS = 25, STUCK_REST_MS = 2000, SLICE_US = 8000;
        [[maybe_unused]] static constexpr size_t automatic = std::string_view(ESPHOME_VARIANT) == "ESP8266" ? 12 : 48;
        static constexpr size_t MEMORY = 1024 * (${lp50xx_memory});

        // The only way onto the bus.
        static struct Wire {
          i2c::I2CBus *bus;
          bool stuck;
          uint32_t stuck_at;

          static bool is_allowed(int address) {
            const int family = address & ~3;
            if (family != 0x14 && family != 0x28 && family != 0x30 && (address & ~1) != 0x4C)
              return false;
            for (int listed : {${ lp50xx_addresses | string | trim("[]") }})
              if (listed == address) return true;
            return false;
          }

          static bool is_broadcast(int address) {
            const int first = address == 0x0C ? 0x14 : address == 0x3C ? 0x28 : address == 0x1C ? 0x30 : 0;
            return is_allowed(first) || is_allowed(first + 1) || is_allowed(first + 2) || is_allowed(first + 3);
          }

          // Returns what went wrong, if anything.
          const char *transfer(uint8_t address, const uint8_t *sent, size_t size, uint8_t *received,
                               size_t count, int &misses) {
            // An LP50xx is recognised by an answer at its family's broadcast address. Displays
            // live at one of those, so they take a plain read of one byte and nothing else.
            if (!is_allowed(address) && !(is_broadcast(address) && size == 0 && count == 1)) return "barred";
            stuck = stuck && millis() - stuck_at < STUCK_REST_MS;
            for (int attempt = 1, slow_ones = 0; !stuck; attempt++) {
              const uint32_t began = millis();
              const auto error = bus->write_readv(address, sent, size, received, count);
              if (error == i2c::ERROR_OK) return nullptr;
              misses++;
              if (error == i2c::ERROR_NOT_INITIALIZED) return "no_bus";
              // An ESP32 can call a time-out "not acknowledged", so it is known by its length.
              stuck_at = millis();
              slow_ones += stuck_at - began >= SLOW_MS;
              stuck = slow_ones == (error == i2c::ERROR_TIMEOUT ? 1 : 2);
              if (stuck || error == i2c::ERROR_TIMEOUT) break;
              // Adapters disagree on the code for no acknowledge, so every other one is retried.
              if (attempt == ATTEMPTS) return "silent";
            }
            return "timeout";
          }
        } wire;

        // Writes for one chip, each group of which, a cue, has its time. Times are in ticks of 1/60 s.
        // The cues follow in memory: two bytes of ticks from the start, the writes, and a zero.
        // A write is its size and its bytes.
        struct Run {
          uint32_t start, end;
          uint16_t period, length, played;
          uint8_t address;  // 0 once it is dropped
          bool ends;

          uint8_t *cue() { return reinterpret_cast<uint8_t *>(this + 1) + played; }
          uint32_t due() { return start + encode_uint16(cue()[0], cue()[1]); }
          size_t size() const { return sizeof(Run) + (length + 3) / 4 * 4; }
        };

        // Keeps runs one after another in one block, and plays their cues in the order of time.
        static struct Player {
          uint8_t *memory;
          size_t used;
          uint32_t tick, tick_at, rested_at;  // that tick began at `tick_at` ms
          bool odd_turn;

          Run *at(size_t place) { return reinterpret_cast<Run *>(memory + place); }

          void each(const std::function<void(Run &)> &visit) {
            for (size_t place = 0; place < used; place += at(place)->size())
              if (at(place)->address) visit(*at(place));
          }

          // Three ticks are 50 ms. Moving the mark along keeps it right when millis() wraps.
          uint32_t now() {
            const int32_t elapsed = millis() - tick_at, rest = (elapsed % 50 + 50) % 50;
            const int32_t steps = elapsed / 50 - (elapsed % 50 < 0);
            tick += 3 * (uint32_t) steps;
            tick_at += 50 * (uint32_t) steps;
            return tick + rest * 3 / 50;
          }

          void drop(uint8_t address) {
            each([&](Run &run) { if (run.address == address) run.address = 0; });
          }

          void pack() {
            size_t kept = 0;
            for (size_t place = 0, size; place < used; place += size) {
              size = at(place)->size();
              if (!at(place)->address) continue;
              memmove(memory + kept, memory + place, size);
              kept += size;
            }
            used = kept;
          }

          // Returns the run whose cue is next among some chips', and drops those that have ended.
          Run *next(const std::function<bool(uint8_t)> &among) {
            const uint32_t moment = now();
            // Within a tick by address, so that each chip's frames are evenly spaced.
            const auto rank = [&](Run &run) { return std::pair((int32_t) (run.due() - moment), run.address); };
            Run *first = nullptr;
            each([&](Run &run) {
              if (run.ends && (int32_t) (moment - run.end) >= 0) run.address = 0;
              else if (among(run.address) && (!first || rank(run) < rank(*first))) first = &run;
            });
            return first;
          }

          // Each cue builds on the one before, so only whole laps can be left out.
          void skip_laps(const Run &late, uint32_t ticks) {
            const uint32_t skipped = ticks - ticks % late.period;
            each([&](Run &run) {
              if (run.address == late.address && run.period == late.period && run.ends == late.ends &&
                  (!run.ends || run.end == late.end))
                run.start += skipped;
            });
          }

          bool play_cue(Run &run) {
            const uint8_t *write = run.cue() + 2;
            for (int misses = 0; *write; write += 1 + *write)
              if (wire.transfer(run.address, write + 1, *write, nullptr, 0, misses)) return false;
            run.played += write + 1 - run.cue();
            if (run.played < run.length) return true;
            run.played = 0;
            run.start += run.period;
            if (!run.period) run.address = 0;
            return true;
          }

          void play() {
            bool failed[ADDRESSES] = {};  // these keep their cues, and try again the next time
            const auto answers = [&](uint8_t address) { return !failed[address]; };
            const uint32_t began = micros();
            while (micros() - began < SLICE_US) {
              Run *run = next(answers);
              const int32_t late = run ? (int32_t) (now() - run->due()) : -1;
              if (late < 0) break;
              if (run->period && late >= run->period) skip_laps(*run, late);
              else if (!play_cue(*run)) failed[run->address] = true;
            }
            // A quarter of the time is for the node's other work.
            rested_at = millis() + std::min<uint32_t>((micros() - began) / 3000 + 1, 100);
            const bool retry = std::count(failed, failed + ADDRESSES, true);
            odd_turn = !odd_turn;  // the loop would oversleep a timer that replaces the running one
            wake_for(next(answers), retry ? 50 : 0);
          }

          // Has `play` called when a run is due, or else after some ms, if those are not 0.
          void wake_for(Run *run, int32_t latest) {
            int32_t wait = latest;
            if (run) {
              const int32_t ticks = std::clamp<int32_t>(run->due() - tick, 0, 600);
              wait = std::max<int32_t>(tick_at + (ticks * 50 + 2) / 3 - millis(), 1);
              if (latest) wait = std::min(wait, latest);
            }
            if (!wait) return;
            if (const int32_t rest = rested_at - millis(); rest <= 100) wait = std::max(wait, rest);
            App.scheduler.set_timeout(api::global_api_server, odd_turn ? "lp50xx 1" : "lp50xx 0", wait, [this] { play(); });
          }

          std::string report() {
            std::string text;
            for (size_t address = 1; address < ADDRESSES; address++) {
              if (!Wire::is_allowed(address)) continue;
              Run *first = next([&](uint8_t other) { return other == address; });
              if (!first) continue;
              size_t size = 0;
              each([&](Run &run) { if (run.address == address) size += run.size(); });
              if (!text.empty()) text += ' ';
              text += {format_hex_char(address >> 4), format_hex_char(address & 15), ','};
              text += std::to_string(size) + ',' + std::to_string(std::max<int32_t>(now() - first->due(), 0));
            }
            return text;
          }
        } player;

        // Goes through a batch. Only with `act` does it use the bus or the player.
        struct Walk {
          const char *at, *end;
          int version;
          bool act;
          std::string results = "";
          bool timed = false;
          // Of the part at hand:
          uint8_t address = 0;
          const char *problem = nullptr;
          int misses = 0;
          size_t place = 0;

          bool take(char wanted) { return at < end && *at == wanted && ++at; }

          size_t take_bytes(uint8_t *bytes, size_t most) {
            size_t count = 0;
            for (; count < most && end - at >= 2 && parse_hex(at, 2, bytes + count, 1); count++) at += 2;
            return count;
          }

          bool take_number(size_t size, uint32_t &number) {
            uint8_t bytes[4] = {};
            if (take_bytes(bytes + 4 - size, size) != size) return false;
            number = encode_uint32(bytes[0], bytes[1], bytes[2], bytes[3]);
            return true;
          }

          bool goes_on() const { return act && !problem; }

          void keep(const uint8_t *bytes, size_t size) {
            if (goes_on() && (!player.memory || place + size > MEMORY)) problem = "full";
            if (goes_on()) memcpy(player.memory + place, bytes, size);
            place += size;
          }

          // These return whether what they have read is well formed.
          bool run() {
            uint32_t start, until, period, offset;
            if (!timed || !take_number(4, start) || !take_number(4, until) || !take_number(2, period)) return false;
            if (goes_on() && !Wire::is_allowed(address)) problem = "barred";
            const size_t first = place;
            place += sizeof(Run);
            uint32_t earliest = 0;
            for (; take('t'); earliest = offset + 1) {
              if (!take_number(2, offset) || offset < earliest || (period && offset >= period)) return false;
              uint8_t bytes[1 + MAX_BYTES] = {uint8_t(offset >> 8), uint8_t(offset)};
              keep(bytes, 2);
              if (!take('w')) return false;
              do {
                bytes[0] = take_bytes(bytes + 1, MAX_BYTES);
                if (bytes[0] < 2) return false;
                keep(bytes, 1 + bytes[0]);
              } while (take('w'));
              bytes[0] = 0;
              keep(bytes, 1);
            }
            const Run head{start, until, uint16_t(period), uint16_t(place - first - sizeof(Run)), 0, address, until != start};
            if (goes_on() && earliest) *player.at(first) = head;
            place = first + head.size();
            return earliest;
          }

          bool part() {
            uint8_t count = 0, sent[MAX_BYTES], received[MAX_BYTES];
            if (!take_bytes(&address, 1)) return false;
            const char *const first = at;
            problem = nullptr;
            misses = 0;
            while (take('w')) {
              const size_t size = take_bytes(sent, MAX_BYTES);
              if (size < 2) return false;
              if (!goes_on()) continue;
              player.drop(address);  // its runs would undo this write
              problem = wire.transfer(address, sent, size, nullptr, 0, misses);
            }
            if (take('r')) {
              if (!take_bytes(&count, 1) || count < 1 || count > MAX_BYTES) return false;
              const size_t size = take_bytes(sent, 1);
              if (goes_on()) problem = wire.transfer(address, sent, size, received, count, misses);
            }
            if (act) player.pack();
            place = player.used;
            while (take('h'))
              if (!run()) return false;
            if (goes_on()) player.used = place;

            results += results.empty() ? "" : " ";
            results += problem ? problem : "ok";
            results += ',' + std::to_string(misses) + ',';
            for (size_t i = 0; goes_on() && i < count; i++)
              results += {format_hex_char(received[i] >> 4), format_hex_char(received[i] & 15)};
            return at != first;
          }

          bool batch() {
            if (version > 1 && take('@')) {
              uint32_t tick, tick_at;
              if (!take_number(4, tick) || !take_number(4, tick_at)) return false;
              if (act) player.tick = tick, player.tick_at = tick_at;
              timed = true;
            }
            for (size_t chips = 0; at < end; chips++)
              if (chips == MAX_CHIPS || ((chips || timed) && !take(' ')) || !part()) return false;
            return true;
          }
        };

        const uint32_t started = micros();
        wire.bus = bus;
        if (version > 1 && MEMORY && !player.memory) player.memory = RAMAllocator<uint8_t>().allocate(MEMORY);

        Walk trial{batch.c_str(), batch.c_str() + batch.size(), version, false}, real = trial;
        real.act = true;
        std::string error;
        if (batch.size() > MAX_TEXT || !trial.batch()) error = "malformed";
        else if (deadline && (int32_t) (millis() - (uint32_t) deadline) > 0) error = "late";
        else real.batch();
        if (real.timed) {
          player.wake_for(player.next([](uint8_t) { return true; }), 0);
          App.scheduler.process_to_add();  // or the loop would sleep before it saw that timer
        }

        reply["error"] = error;
        reply["results"] = real.results;
        reply["busy"] = (int) (micros() - started);
        reply["clock"] = (int) millis();
        if (version == 1) return;
        reply["memory"] = (int) (player.memory ? MEMORY : 0);
        reply["held"] = player.report();
      }
