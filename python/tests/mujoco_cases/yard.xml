<!-- Something of every kind, for the cases in draw.py to change. -->
<mujoco model="yard">
  <statistic extent="2" center="0 0 0.2"/>
  <visual>
    <global offwidth="320" offheight="240" elevation="-25" azimuth="75"/>
    <quality shadowsize="1024"/>
    <headlight ambient="0.25 0.25 0.25" diffuse="0.3 0.3 0.3"/>
    <rgba haze="0.7 0.6 0.5 1" fog="0.6 0.6 0.7 1"/>
    <map fogstart="0.7" fogend="2.5" zfar="20"/>
  </visual>
  <asset>
    <texture name="sky" type="skybox" builtin="checker" rgb1="0.3 0.5 0.9" rgb2="0.8 0.5 0.3" width="32" height="32"/>
    <texture name="paving" type="2d" builtin="checker" rgb1="0.3 0.35 0.3" rgb2="0.55 0.5 0.45" width="100" height="75"/>
    <texture name="cloth" type="2d" builtin="checker" rgb1="0.9 0.9 0.2" rgb2="0.1 0.4 0.8" width="64" height="64"/>
    <texture name="crate" type="cube" builtin="checker" rgb1="0.8 0.5 0.2" rgb2="0.3 0.2 0.5" width="48" height="48"/>
    <material name="ground" texture="paving" texrepeat="1.5 1.5" texuniform="true" reflectance="0.25"/>
    <material name="cloth" texture="cloth" texrepeat="2 1"/>
    <material name="cloth by the metre" texture="cloth" texrepeat="7 9" texuniform="true"/>
    <material name="crate" texture="crate" specular="1" shininess="0.9"/>
    <material name="crate by the metre" texture="crate" texuniform="true" emission="0.2"/>
    <material name="table" rgba="0.3 0.2 0.15 1" reflectance="0.5"/>
    <mesh name="tent" vertex="0 0 0  0.4 0 0  0.4 0.4 0  0 0.4 0  0.2 0.2 0.4  0.2 0.2 0.1"
          face="0 1 4  1 2 4  2 3 4  3 0 4  1 0 5  2 1 5  3 2 5  0 3 5"/>
    <mesh name="painted" vertex="0 0 0  0.35 0 0  0 0.35 0  0 0 0.35" face="0 2 1  0 1 3  0 3 2  1 2 3"
          texcoord="0 0  1 0  0 1  1 1"/>
    <hfield name="dunes" nrow="3" ncol="4" size="0.25 0.2 0.2 0.05" elevation="0 2 1 0  3 1 4 1  0 2 0 3"/>
  </asset>
  <worldbody>
    <light name="sun" directional="true" pos="0 0 3" dir="0.3 0.4 -1" diffuse="0.4 0.4 0.3" ambient="0.05 0.05 0.05"/>
    <light name="spot" pos="1.5 -1.5 2" dir="-0.6 0.7 -1" cutoff="40" exponent="3" attenuation="0.8 0.1 0.02"/>
    <camera name="front" pos="0.1 -2.2 1.3" xyaxes="1 0 0 0 0.5 1"/>
    <camera name="low" pos="1.9 -1.2 0.45" xyaxes="0.55 0.85 0 0 0 1" fovy="65"/>
    <camera name="under" pos="0 -2 -0.6" xyaxes="1 0 0 0 -0.35 1"/>
    <camera name="calibrated" pos="0 -2 1" xyaxes="1 0 0 0 0.45 1" resolution="160 120" sensorsize="0.016 0.012"
            focal="0.013 0.016" principal="0.001 -0.002"/>
    <geom name="ground" type="plane" size="0 0 0.1" material="ground"/>
    <geom name="table" type="box" size="0.35 0.3 0.05" pos="0.6 -0.55 0.06" material="table"/>
    <geom name="dunes" type="hfield" hfield="dunes" pos="-0.8 0.6 0.06" material="cloth"/>
    <geom name="tent" type="mesh" mesh="tent" pos="0.6 0.5 0.01" material="cloth by the metre"/>
    <geom name="painted" type="mesh" mesh="painted" pos="-0.3 0.6 0.01" euler="0 0 200" material="cloth"/>
    <geom name="barrel" type="cylinder" size="0.14 0.2" pos="0.15 0.7 0.21" material="cloth"/>
    <geom name="sign" type="plane" size="0.25 0.15 0.04" pos="0 1.2 0.6" euler="80 0 0" material="cloth" contype="0" conaffinity="0"/>
    <geom name="glass" type="box" size="0.2 0.02 0.2" pos="-0.1 -0.75 0.21" rgba="0.3 0.7 1 0.35"/>
    <geom name="bubble" size="0.12" pos="-0.2 -0.5 0.3" rgba="1 0.4 0.2 0.5" contype="0" conaffinity="0"/>
    <site name="hook" pos="0 0 0.9" size="0.03"/>
    <body name="ball" pos="0.6 -0.5 0.249"><freejoint/><geom name="ball" size="0.14" material="crate"/></body>
    <body name="crate" pos="-0.6 0 0.3" euler="15 25 10">
      <joint type="hinge"/><geom name="crate" type="box" size="0.2 0.1 0.14" material="crate by the metre"/>
    </body>
    <body name="roll" pos="0 0 0.35" euler="0 70 25">
      <joint type="slide"/><geom name="roll" type="capsule" size="0.09 0.15" material="cloth"/><site name="eye"/>
    </body>
    <body name="egg" pos="0.6 0.1 0.3">
      <joint type="ball"/><geom name="egg" type="ellipsoid" size="0.2 0.1 0.13" material="cloth by the metre"/>
    </body>
    <body name="left" pos="-1 -0.5 0.3"><inertial pos="0 0 0" mass="1" diaginertia="0.01 0.01 0.01"/><joint/></body>
    <flexcomp name="flag" type="grid" count="4 4 1" spacing="0.1 0.1 0.1" pos="-0.7 -0.6 0.25" euler="40 0 0" dim="2"
              radius="0.012" material="cloth">
      <pin id="0 3"/><edge equality="true"/>
    </flexcomp>
  </worldbody>
  <tendon><spatial width="0.01" rgba="1 1 0.6 1"><site site="hook"/><site site="eye"/></spatial></tendon>
</mujoco>
