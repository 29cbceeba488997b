<atlas version="0.2">
  <msg no="1">
    <op no="1"><id>place</id><ent><type>plate</type><loc><coords>2,1</coords></loc></ent></op>
    <op no="2">
      <id>place</id>
      <ent><id>world#3#1</id><type>door</type><attr name="color" type="int">95</attr></ent>
    </op>
    <op no="3">
      <id>place</id>
      <ent>
        <type>wall</type>
        <loc><vector>1,1</vector></loc>
        <attr name="char" type="string">▒</attr>
        <attr name="color">7</attr>
      </ent>
    </op>
  </msg>
  <msg no="2">
    <op no="4"><id>move</id><ent><id>self</id><loc><vector>0,1,0</vector></loc></ent></op>
    <op no="5"><id>move</id><ent><attr name="dir">east</attr></ent></op>
    <op no="6"><id>find</id><ent><type>plate</type></ent></op>
    <op no="7"><id>goto</id><ent><loc><id>world</id><coords>2,1</coords></loc></ent></op>
    <op no="8"><from>self</from><to>world</to><id>talk</id><ent><attr name="say">Sésame, ouvre-toi</attr></ent></op>
  </msg>
  <msg no="3">
    <op no="9"><id>sync</id></op>
    <op no="10"><id>wait</id><ent><attr name="ticks" type="int">15</attr></ent></op>
    <op no="11">
      <id>look</id>
      <ent><attr name="x" type="range">3-6</attr><attr name="y" type="range">0-3</attr></ent>
    </op>
    <op no="12"><id>move</id><ent><loc><coords>0,0</coords></loc></ent></op>
  </msg>
</atlas>
