<robot name="wedge">
  <link name="wedge">
    <visual><geometry><mesh filename="package://wedge_description/meshes/wedge.obj"/></geometry></visual>
  </link>
</robot>
