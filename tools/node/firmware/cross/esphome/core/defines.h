// ESPHome writes this file for each build. Of its platforms, only the host needs no vendor's headers.
#pragma once
#define USE_HOST
#define USE_NATIVE_64BIT_TIME
#define ESPHOME_THREAD_SINGLE
#define ESPHOME_VARIANT "RP2040"
