' The one way to Python: link.py in the user's profile, which LibreOffice's own Python runs.
' A cell can call any function here, so none takes a path, and only formulas are served.

Private loadedLink As Object

Private Function XlcreepLink() As Object
    Dim address As String
    Dim factory As Object
    If loadedLink Is Nothing Then
        address = CreateUnoService("com.sun.star.util.PathSubstitution") _
            .substituteVariables("$$(user)/$folder/link.py", True)
        Set factory = CreateUnoService("com.sun.star.loader.Python") _
            .activate("org.xlcreep.Link", "", address, Nothing)
        Set loadedLink = factory.createInstanceWithContext(GetDefaultContext())
    End If
    Set XlcreepLink = loadedLink
End Function

Private Function CallPython(ByVal entry As String, ByVal arguments As Variant) As Variant
    CallPython = XlcreepLink().answer(arguments)
End Function
