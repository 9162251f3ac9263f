<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-signalbox">
    <comment>Signalbox project</comment>
    <sub-class-of type="application/json"/>
    <icon name="signalbox"/>
    <glob pattern="*.signalbox"/>
  </mime-type>
</mime-info>
