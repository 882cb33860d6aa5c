<?xml version="1.0"?>
<!-- SPDX-License-Identifier: MIT -->
<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
  "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<node>
  <!--
    org.vitalsd.Vitals1.Sensor:

    One person's sensor, at /org/vitalsd/Vitals1/sensor/NAME on org.vitalsd.Vitals1. The
    ObjectManager at /org/vitalsd/Vitals1 lists the sensors.

    A sensor measures while it is started or any client holds a claim. Otherwise its LEDs are off.
    Times are microseconds since the epoch. Later releases add members, statuses and states.
  -->
  <interface name="org.vitalsd.Vitals1.Sensor">
    <!--
      Claim:

      Measures until the caller releases the claim or leaves the bus. A second claim by the same
      connection changes nothing. It succeeds also while the device is missing: see State.
    -->
    <method name="Claim"/>

    <!--
      Release:

      Ends the caller's claim, if it has one.
    -->
    <method name="Release"/>

    <!--
      Start:

      Measures until Stop, whether or not the caller stays.
    -->
    <method name="Start"/>

    <!--
      Stop:

      Undoes Start, or autostart in the configuration. Claims go on holding the sensor.
    -->
    <method name="Stop"/>

    <!--
      OpenWaveform:
      @fd: A SOCK_SEQPACKET socket that gives the packets of vitals/waveform.h.

      Streams the raw samples whenever the sensor measures; it is not a claim. A reader that falls
      behind misses packets, and the next one says how many frames. Close the socket to end it.

      Fails with org.freedesktop.DBus.Error.LimitsExceeded if 128 are open on this sensor, or 8 by
      this connection.
    -->
    <method name="OpenWaveform">
      <arg name="fd" type="h" direction="out"/>
    </method>

    <!--
      Beat:
      @source: "ecg" or "ppg".
      @time: When the beat happened: the R peak, or the pulse's steepest rise.
      @interval: Seconds since the source's beat before; NaN for the first, and after a gap.
    -->
    <signal name="Beat">
      <arg name="source" type="s"/>
      <arg name="time" type="t"/>
      <arg name="interval" type="d"/>
    </signal>

    <!--
      Name:

      The sensor's name in the configuration, and the last part of its path.
    -->
    <property name="Name" type="s" access="read">
      <annotation name="org.freedesktop.DBus.Property.EmitsChangedSignal" value="const"/>
    </property>

    <!--
      Source:

      Where the samples come from: "iio:NAME", "replay:FILE" or "sim".
    -->
    <property name="Source" type="s" access="read"/>

    <!--
      Measuring:

      Whether the sensor is started or claimed. State says how that is going.
    -->
    <property name="Measuring" type="b" access="read"/>

    <!--
      State:

      A word for programs, and a message for people with the cause and remedy of any trouble.

      "idle": nobody is measuring.
      "measuring": samples are arriving.
      "no-sensor": the source cannot be opened. The daemon tries again each second.
      "stale": the samples stopped. The daemon restarts the stream until they come back.
      "finished": a replayed recording has ended, or is damaged from here on.
    -->
    <property name="State" type="(ss)" access="read"/>

    <!--
      SampleRate:

      The rate at which samples really arrive, in Hz; NaN while none do.
    -->
    <property name="SampleRate" type="d" access="read"/>

    <!--
      LostSamples:

      How many samples went missing while measuring, since the daemon started. Across a restart of
      the stream it is estimated from the time that passed.
    -->
    <property name="LostSamples" type="t" access="read"/>

    <!--
      Calibrated:

      Whether the configuration gives this sensor an SpO2 curve. Without one, SpO2 comes from a
      generic curve and can be several percent off.
    -->
    <property name="Calibrated" type="b" access="read"/>

    <!--
      HeartRate:

      Beats a minute, from the ECG.

      Like each reading below, it is a value, a status and a time. The value is NaN unless the
      status is "ok"; treat an unknown status as "no value". All readings change in one signal:
      each second while samples arrive, and whenever State changes.
    -->
    <property name="HeartRate" type="(dst)" access="read"/>

    <!--
      PulseRate:

      Beats a minute, from the optical pulse.
    -->
    <property name="PulseRate" type="(dst)" access="read"/>

    <!--
      SpO2:

      Oxygen saturation, in percent. See Calibrated.
    -->
    <property name="SpO2" type="(dst)" access="read"/>

    <!--
      Ratio:

      The ratio of ratios behind SpO2, before calibration.
    -->
    <property name="Ratio" type="(dst)" access="read"/>

    <!--
      PerfusionIndex:

      The infrared pulse, peak to peak, in percent of the steady light.
    -->
    <property name="PerfusionIndex" type="(dst)" access="read"/>

    <!--
      RespirationRate:

      Breaths a minute, from the pulse or else the ECG.
    -->
    <property name="RespirationRate" type="(dst)" access="read"/>

    <!--
      RMSSD:

      The root mean square of the changes between normal beat intervals over the last minute, in
      ms, from the ECG or else the pulse.
    -->
    <property name="RMSSD" type="(dst)" access="read"/>

    <!--
      SDNN:

      The standard deviation of those intervals, in ms.
    -->
    <property name="SDNN" type="(dst)" access="read"/>

    <!--
      PlethVariability:

      How far breathing shrinks the pulse, in percent of its largest height.
    -->
    <property name="PlethVariability" type="(dst)" access="read"/>

    <!--
      ArrivalTime:

      From the R peak to the steepest rise of its pulse, in ms.
    -->
    <property name="ArrivalTime" type="(dst)" access="read"/>
  </interface>
</node>
